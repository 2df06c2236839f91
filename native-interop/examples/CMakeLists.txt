# Builds against an installed copy: cmake -S native-interop/examples -B examples -DCMAKE_PREFIX_PATH=DIR
cmake_minimum_required(VERSION 3.20)
project(HybridClusterExamples C CXX)
find_package(HybridCluster 1.0 REQUIRED)

add_executable(example_c example.c)
add_executable(example_cpp example.cpp)
target_compile_features(example_cpp PRIVATE cxx_std_17)
target_link_libraries(example_c PRIVATE HybridCluster::hybridcluster)
target_link_libraries(example_cpp PRIVATE HybridCluster::hybridcluster)
