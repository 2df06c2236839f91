function(add_program name)
  add_executable(${name} ${name}.c)
  set_target_properties(${name} PROPERTIES C_STANDARD 99 RUNTIME_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}>")
  target_link_libraries(${name} PRIVATE hybridcluster Threads::Threads $<$<BOOL:${UNIX}>:m>)
  target_compile_options(${name} PRIVATE ${warnings})
endfunction()

# A test that lacks a program is listed as disabled, or is an error where HYBRIDCLUSTER_REQUIRE_ALL=1, as in CI.
function(add_test_if program name)
  add_test(NAME ${name} COMMAND ${ARGN})
  if(NOT ${program} AND "$ENV{HYBRIDCLUSTER_REQUIRE_ALL}" STREQUAL "1")
    message(FATAL_ERROR "The test ${name} needs ${program}.")
  elseif(NOT ${program})
    set_tests_properties(${name} PROPERTIES DISABLED TRUE)
  endif()
endfunction()

foreach(name features refusals)
  add_program(${name})
  add_test(NAME ${name} COMMAND ${name})
endforeach()
add_program(fit_file)

if(UNIX)
  foreach(name threads memory)
    add_program(${name})
    add_test(NAME ${name} COMMAND ${name})
  endforeach()
  add_test(NAME symbols COMMAND "${CMAKE_COMMAND}" "-DNM=${CMAKE_NM}" "-DHEADER=${PROJECT_SOURCE_DIR}/include/hybridcluster.h"
    "-DLIBRARY=$<TARGET_FILE:hybridcluster>" "-DENGINES=${engine_files}" -P "${CMAKE_CURRENT_SOURCE_DIR}/Symbols.cmake")
endif()

# With HYBRIDCLUSTER_TOOL naming a published tool, its labels must be this library's.
set(HYBRIDCLUSTER_TOOL "" CACHE FILEPATH "A published hybridcluster tool to compare labels with")
add_test_if(HYBRIDCLUSTER_TOOL same_labels_as_dotnet "${CMAKE_COMMAND}" "-DTOOL=${HYBRIDCLUSTER_TOOL}" "-DFIT=$<TARGET_FILE:fit_file>"
  "-DEMULATOR=$<JOIN:$<TARGET_PROPERTY:fit_file,CROSSCOMPILING_EMULATOR>,$<SEMICOLON>>" -P "${CMAKE_CURRENT_SOURCE_DIR}/SameLabels.cmake")

# Each older processor must get the widest engine that it can run, and the same results.
if(architecture STREQUAL "x64" AND system STREQUAL "linux" AND "avx2" IN_LIST HYBRIDCLUSTER_ENGINES)
  find_program(QEMU qemu-x86_64)
  foreach(pair core2duo:vector128 Nehalem:vector128 SandyBridge:vector128 Haswell,-bmi2:vector128 Haswell:avx2)
    string(REPLACE ":" ";" pair "${pair}")
    list(GET pair 0 processor)
    list(GET pair 1 isa)
    add_test_if(QEMU "on_${processor}" "${QEMU}" -cpu "${processor},check=off" "$<TARGET_FILE:features>" ${isa})
  endforeach()
endif()
