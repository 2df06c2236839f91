# Compiles the C# library with NativeAOT, once for each instruction set.
# Sets engine_prefix and engine_files, and defines the target `engines`.
find_program(DOTNET dotnet REQUIRED)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  set(architecture x64)
  set(HYBRIDCLUSTER_ENGINES "base;avx2;avx512" CACHE STRING "The engines to build; the library loads the best that it finds")
else()
  set(architecture arm64)
  set(HYBRIDCLUSTER_ENGINES "base" CACHE STRING "The engines to build")
endif()
if(WIN32)
  set(system win)
elseif(APPLE)
  set(system osx)
else()
  set(system linux)
endif()
set(HYBRIDCLUSTER_RUNTIME "${system}-${architecture}" CACHE STRING "The .NET runtime identifier, such as linux-musl-x64")
if(CMAKE_CROSSCOMPILING AND CMAKE_OBJCOPY)
  set(cross_options "-p:ObjCopyName=${CMAKE_OBJCOPY}") # the host's cannot strip the target's symbols
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/*.cs" "${PROJECT_SOURCE_DIR}/*.csproj" "${PROJECT_SOURCE_DIR}/../src/HybridCluster/*.cs")
list(FILTER sources EXCLUDE REGEX "/(obj|bin)/")

set(engine_prefix "${CMAKE_SHARED_LIBRARY_PREFIX}hybridcluster-engine-")
set(engine_files "")
foreach(engine IN LISTS HYBRIDCLUSTER_ENGINES)
  set(file "${PROJECT_BINARY_DIR}/${engine_prefix}${engine}${CMAKE_SHARED_LIBRARY_SUFFIX}")
  set(published "${PROJECT_BINARY_DIR}/engines/${engine}")
  # Each waits for the one before, because they share the managed build. The analyzers belong to `dotnet build`:
  # here they would only take time, and a newer SDK's new rules would fail an installation.
  add_custom_command(OUTPUT "${file}"
    COMMAND "${DOTNET}" publish "${PROJECT_SOURCE_DIR}/HybridCluster.Native" -c Release -r "${HYBRIDCLUSTER_RUNTIME}" -p:Engine=${engine}
            --artifacts-path "${PROJECT_BINARY_DIR}/dotnet" -o "${published}" --verbosity quiet -p:RunAnalyzers=false ${cross_options}
    COMMAND "${CMAKE_COMMAND}" -E copy "${published}/HybridCluster.Native${CMAKE_SHARED_LIBRARY_SUFFIX}" "${file}"
    DEPENDS ${sources} ${engine_files}
    COMMENT "Compiling the ${engine} engine"
    VERBATIM)
  list(APPEND engine_files "${file}")
endforeach()
add_custom_target(engines DEPENDS ${engine_files})
