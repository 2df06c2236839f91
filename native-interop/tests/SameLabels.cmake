# Fits one file through the C library and through the .NET tool, and fails unless the labels are the same.
function(run)
  execute_process(COMMAND ${ARGN} OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)
endfunction()

run("${TOOL}" generate intermix -k 12 --rows 5000 --spread 0.2 --output same.npy)
foreach(method auto lloyd hartigan bisecting)
  run("${TOOL}" fit same.npy -k 17 --method ${method} --labels dotnet.txt)
  run(${EMULATOR} "${FIT}" same.npy 17 ${method} c.txt)
  run("${CMAKE_COMMAND}" -E compare_files dotnet.txt c.txt)
endforeach()
