cmake_minimum_required(VERSION 3.20)

file(READ "${CMAKE_CURRENT_SOURCE_DIR}/../Directory.Build.props" properties)
string(REGEX MATCH "<Version>([0-9.]+)" _ "${properties}")
project(HybridCluster VERSION "${CMAKE_MATCH_1}" LANGUAGES C)

include(CMakePackageConfigHelpers)
include(CTest)
include(GNUInstallDirs)
find_package(Threads REQUIRED)
include(cmake/Engines.cmake)

add_library(hybridcluster SHARED loader/engine.c loader/forward.c loader/processor.c)
add_library(HybridCluster::hybridcluster ALIAS hybridcluster)
add_dependencies(hybridcluster engines)
set_target_properties(hybridcluster PROPERTIES
  C_STANDARD 99 C_VISIBILITY_PRESET hidden VERSION "${PROJECT_VERSION}" SOVERSION "${PROJECT_VERSION_MAJOR}"
  # The generator expression keeps multi-configuration builds from putting the library in a folder apart from its engines.
  LIBRARY_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}>" RUNTIME_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}>")
target_include_directories(hybridcluster PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_compile_definitions(hybridcluster PRIVATE HC_BUILDING HC_VERSION="${PROJECT_VERSION}"
  HC_ENGINE_PREFIX="${engine_prefix}" HC_ENGINE_SUFFIX="${CMAKE_SHARED_LIBRARY_SUFFIX}")
target_link_libraries(hybridcluster PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
if(NOT MSVC)
  set(warnings -Wall -Wextra -Wpedantic)
  target_compile_options(hybridcluster PRIVATE ${warnings})
endif()

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/HybridCluster")
install(TARGETS hybridcluster EXPORT HybridCluster)
install(PROGRAMS ${engine_files} DESTINATION "$<IF:$<PLATFORM_ID:Windows>,${CMAKE_INSTALL_BINDIR},${CMAKE_INSTALL_LIBDIR}>")
install(FILES include/hybridcluster.h TYPE INCLUDE)
install(EXPORT HybridCluster NAMESPACE HybridCluster:: FILE HybridClusterConfig.cmake DESTINATION "${package_folder}")
write_basic_package_version_file(HybridClusterConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/HybridClusterConfigVersion.cmake" DESTINATION "${package_folder}")

# The prefix is found from the file's own place, because `cmake --install --prefix` can name it after this has run.
file(RELATIVE_PATH up_to_prefix "/prefix/${CMAKE_INSTALL_LIBDIR}/pkgconfig" "/prefix")
configure_file(cmake/hybridcluster.pc.in hybridcluster.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/hybridcluster.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
