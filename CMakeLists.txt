cmake_minimum_required(VERSION 3.20)
project(Rouleau VERSION 0.2.0 LANGUAGES C DESCRIPTION "Particulate blood flow simulator")

# Python's source distribution has no repository, so it takes the commit with it.
if(SKBUILD_STATE STREQUAL sdist)
  execute_process(COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR}
                          -DHEADER=${PROJECT_SOURCE_DIR}/cmake/commit.txt
                          -P ${PROJECT_SOURCE_DIR}/cmake/Commit.cmake)
  return()
endif()

option(ROULEAU_WERROR "Treat warnings as errors" OFF)
option(ROULEAU_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(ROULEAU_FUZZ "Build the fuzz targets with libFuzzer (needs Clang)" OFF)
option(BUILD_TESTING "Build the tests" ON)
option(ROULEAU_REQUIRE_TESTS "Fail if something that the tests need is missing" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
include(GNUInstallDirs)
include(cmake/Dependencies.cmake)

# Only kernels may fuse a multiplication with an addition: the geometry's predicates rely on
# plain rounding.
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes
                    -Wno-missing-field-initializers -fno-math-errno -fno-trapping-math
                    -ffp-contract=off)
if(ROULEAU_WERROR)
  add_compile_options(-Werror)
endif()
if(ROULEAU_SANITIZE OR ROULEAU_FUZZ)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  add_compile_options(${sanitizers} -g -fno-omit-frame-pointer)
  add_link_options(${sanitizers})
endif()
if(ROULEAU_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

add_library(rouleau_usage INTERFACE)
target_include_directories(rouleau_usage INTERFACE include src)
target_compile_definitions(rouleau_usage INTERFACE _GNU_SOURCE RL_VERSION="${PROJECT_VERSION}")
target_link_libraries(rouleau_usage INTERFACE ${rouleau_dependencies})

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)
file(GLOB_RECURSE kernels CONFIGURE_DEPENDS src/*_kernel.c)
file(GLOB commands CONFIGURE_DEPENDS src/cli/*.c)
list(REMOVE_ITEM sources ${kernels} ${commands})
add_library(rouleau_objects OBJECT ${sources})
target_link_libraries(rouleau_objects PRIVATE rouleau_usage)
set(objects $<TARGET_OBJECTS:rouleau_objects>)

set(commit_header ${PROJECT_BINARY_DIR}/generated/rouleau_commit.h)
add_custom_target(rouleau_commit BYPRODUCTS ${commit_header} VERBATIM
                  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DHEADER=${commit_header}
                          -P ${PROJECT_SOURCE_DIR}/cmake/Commit.cmake)
add_dependencies(rouleau_objects rouleau_commit)
target_include_directories(rouleau_objects PRIVATE ${PROJECT_BINARY_DIR}/generated)

# Each kernel is built for every instruction set and precision: see src/base/machine.h. There a
# product with a constant zero may vanish; sums keep their order, and NaNs are looked for elsewhere.
set(instruction_sets baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND instruction_sets avx2 avx512)
  set(avx2_flags -mavx2 -mfma -mf16c)
  set(avx512_flags -mavx512f -mavx512dq -mavx512vl -mavx512bw -mfma -mf16c -mbmi2
                   -mprefer-vector-width=512)
endif()
foreach(isa IN LISTS instruction_sets)
  foreach(stored 4 8 2)
    set(target rouleau_${isa}_${stored})
    if(stored EQUAL 2)
      set(bytes 4)
      add_library(${target} OBJECT src/plasma/step_kernel.c src/plasma/slip_kernel.c
                  src/plasma/stress_kernel.c)
    else()
      set(bytes ${stored})
      add_library(${target} OBJECT ${kernels})
    endif()
    target_link_libraries(${target} PRIVATE rouleau_usage)
    target_compile_definitions(${target} PRIVATE RL_ISA=${isa} RL_REAL_BYTES=${bytes}
                               RL_STORED_BYTES=${stored})
    target_compile_options(${target} PRIVATE ${${isa}_flags} -ffp-contract=fast
                           -ffinite-math-only -fno-signed-zeros)
    # Ordering the instructions before registers are given out leaves fewer vectors on the stack.
    if(CMAKE_C_COMPILER_ID STREQUAL GNU AND NOT ROULEAU_SANITIZE)
      target_compile_options(${target} PRIVATE -fschedule-insns -fsched-pressure)
    endif()
    # Clang warns of each `omp simd` loop that it leaves scalar, which is still right.
    target_compile_options(${target} PRIVATE $<$<C_COMPILER_ID:Clang>:-Wno-pass-failed>)
    # UBSan's checks of indices keep vectors out of registers, at ten times the cost. Addresses and
    # conversions are still checked.
    if(ROULEAU_SANITIZE)
      target_compile_options(${target} PRIVATE -O2 -fno-sanitize=undefined
                             -fno-sanitize-address-use-after-scope)
    endif()
    list(APPEND objects $<TARGET_OBJECTS:${target}>)
  endforeach()
endforeach()

# The shared library exports include/rouleau alone. The program and the tests link the same
# objects statically, so that the program can be copied anywhere.
add_library(rouleau_library SHARED ${objects})
add_library(Rouleau::rouleau ALIAS rouleau_library)
set_target_properties(rouleau_library PROPERTIES OUTPUT_NAME rouleau EXPORT_NAME rouleau
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(rouleau_library INTERFACE
                           $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(rouleau_library PUBLIC MPI::MPI_C PRIVATE ${rouleau_dependencies})

add_library(rouleau_internal STATIC ${objects})
target_link_libraries(rouleau_internal PUBLIC rouleau_usage)

add_executable(rouleau ${commands})
target_link_libraries(rouleau PRIVATE rouleau_internal)

include(cmake/Program.cmake)
include(cmake/Python.cmake)
if(NOT SKBUILD)
  include(cmake/Install.cmake)
endif()
if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
  include(cmake/Fuzz.cmake)
endif()
