# Sets rouleau_dependencies. tools/install-packages names Debian's packages for them.
find_package(MPI REQUIRED COMPONENTS C)
find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(libraries REQUIRED IMPORTED_TARGET yaml-0.1 jansson cairo-png expat zlib liblz4
                  liblzma)

include(${CMAKE_CURRENT_LIST_DIR}/Hdf5ForMpi.cmake)

set(rouleau_dependencies MPI::MPI_C OpenMP::OpenMP_C Threads::Threads PkgConfig::libraries
                         HDF5::HDF5 m)
set(names metis udunits2 cxsparse)
set(headers metis.h udunits2.h cs.h)
foreach(name header IN ZIP_LISTS names headers)
  find_path(${name}_headers ${header} PATH_SUFFIXES ${name} suitesparse REQUIRED)
  find_library(${name}_library ${name} REQUIRED)
  add_library(${name} UNKNOWN IMPORTED)
  set_target_properties(${name} PROPERTIES IMPORTED_LOCATION ${${name}_library}
                        INTERFACE_INCLUDE_DIRECTORIES ${${name}_headers})
  list(APPEND rouleau_dependencies ${name})
endforeach()
