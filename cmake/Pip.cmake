# pip runs CMake without quickstart, so here CMake asks quickstart for the toolchain: a site's
# Kokkos if there is one, and otherwise its own, with the packages that go with it.

function(minioc_take_toolchain_from_quickstart)
  # quickstart knows a site's Kokkos from the environment alone.
  list(JOIN CMAKE_PREFIX_PATH : prefixes)
  set(environment "CMAKE_PREFIX_PATH=${prefixes}:$ENV{CMAKE_PREFIX_PATH}")
  foreach(name Kokkos_ROOT Kokkos_DIR KokkosKernels_ROOT KokkosKernels_DIR)
    if(EXISTS "${${name}}")
      list(APPEND environment ${name}=${${name}})
    endif()
  endforeach()
  if(CMAKE_CXX_COMPILER)
    list(APPEND environment CXX=${CMAKE_CXX_COMPILER})
  endif()
  if(NOT EXISTS "${Python_INCLUDE_DIR}/Python.h")
    list(APPEND environment MINIOC_MORE_PACKAGES=python3-dev)
  endif()
  set(preset openmp)
  if(MINIOC_ENABLE_MPI)
    set(preset mpi)
  endif()

  set(script ${PROJECT_BINARY_DIR}/toolchain.cmake)
  execute_process(OUTPUT_FILE ${script} RESULT_VARIABLE status
    COMMAND ${CMAKE_COMMAND} -E env ${environment} bash ${PROJECT_SOURCE_DIR}/quickstart toolchain ${preset})
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "quickstart could not provide Kokkos and the libraries; it says why above.")
  endif()
endfunction()

minioc_take_toolchain_from_quickstart()
include(${PROJECT_BINARY_DIR}/toolchain.cmake)
