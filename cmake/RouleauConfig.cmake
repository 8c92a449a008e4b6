# find_package(Rouleau) gives the target Rouleau::rouleau.
include(CMakeFindDependencyMacro)
find_dependency(MPI COMPONENTS C)
include(${CMAKE_CURRENT_LIST_DIR}/RouleauTargets.cmake)
