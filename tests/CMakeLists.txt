# Each folder here gives up to one GoogleTest program, test_<folder>, from its *.cpp files, and one
# pytest run from its test_*.py files. Tests run in the root of the source tree.

find_package(GTest REQUIRED)

# The time goes to the library, and more optimisation of the tests only slows their build.
string(REPLACE -O3 -O1 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

add_library(test_main STATIC support/main.cpp)
target_include_directories(test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_main PUBLIC minioc_headers GTest::gtest GTest::gmock
                                INTERFACE $<LINK_ONLY:minioc>)
minioc_set_flags(test_main)

# Tests share the processors with each other, and ranks outnumber them.
set(environment OMP_WAIT_POLICY=passive OMP_PROC_BIND=false PYTHONDONTWRITEBYTECODE=1
    MINIOC=${PROJECT_BINARY_DIR}/minioc MINIOC_BUILD_DIR=${PROJECT_BINARY_DIR})
if(MINIOC_BUILD_PYTHON)
  list(APPEND environment MINIOC_MODULE_DIR=${PROJECT_BINARY_DIR}/python)
endif()
if(MINIOC_ENABLE_MPI)
  set(launcher ${MPIEXEC_EXECUTABLE} ${MPIEXEC_PREFLAGS} ${MPIEXEC_NUMPROC_FLAG})
  list(JOIN launcher " " launcher_text)
  list(APPEND environment "MINIOC_MPIEXEC=${launcher_text}"
       OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
       OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
       OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1
       OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none)
endif()

# minioc_add_test(NAME [THREADS n] [LABELS ...] [ENVIRONMENT ...] COMMAND ...)
function(minioc_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" THREADS "LABELS;ENVIRONMENT;COMMAND")
  if(NOT test_THREADS)
    set(test_THREADS 2)
  endif()
  # Launchers that share a session folder can remove it under each other.
  list(APPEND test_ENVIRONMENT OMPI_MCA_orte_tmpdir_base=${CMAKE_CURRENT_BINARY_DIR}/sessions/${name})
  add_test(NAME ${name} COMMAND ${test_COMMAND} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES TIMEOUT 1200 LABELS "${test_LABELS}"
    FAIL_REGULAR_EXPRESSION "Running 0 tests"  # GoogleTest calls that a success.
    ENVIRONMENT "${environment};OMP_NUM_THREADS=${test_THREADS};${test_ENVIRONMENT}")
endfunction()

# Sets RESULT to whether these sources hold a suite whose name begins with Parallel.
function(minioc_has_parallel_suite result sources)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
  set(suites "")
  foreach(source IN LISTS sources)
    file(READ ${source} text)
    string(REGEX MATCH "TEST[A-Z_]*\\([ \n]*Parallel" found "${text}")
    string(APPEND suites "${found}")
  endforeach()
  string(COMPARE NOTEQUAL "${suites}" "" any)
  set(${result} ${any} PARENT_SCOPE)
endfunction()

function(minioc_add_gtest folder sources)
  set(target test_${folder})
  set(parallel OFF)
  add_executable(${target} ${sources})
  target_link_libraries(${target} PRIVATE test_main)
  if(folder STREQUAL app)
    target_link_libraries(${target} PRIVATE minioc_front)
    minioc_set_flags(${target})
  else()
    target_link_libraries(${target} PRIVATE minioc Kokkos::kokkoskernels)
    minioc_set_flags(${target} KERNELS)
  endif()
  # MINIOC_TRAVERSAL reaches a Solver only. These folders make none, or have no kernels.
  if(NOT folder MATCHES "^(app|fourier|kernel|krylov|mesh)$")
    # These suites try the method and not the traversal, and a CPU takes minutes over them this way.
    minioc_add_test(${folder}.teams LABELS teams ENVIRONMENT MINIOC_TRAVERSAL=teams
      COMMAND ${target} --gtest_filter=-Large*:Accuracy.*:TwoGridFactor.*:BraessSarazin.*)
  endif()
  minioc_add_test(${folder} LABELS unit COMMAND ${target})
  if(folder STREQUAL kernel)
    # Two threads have one seam, and no strip between two.
    minioc_add_test(${folder}.threads5 THREADS 5 LABELS unit COMMAND ${target})
  endif()

  if(MINIOC_ENABLE_MPI)
    minioc_has_parallel_suite(parallel "${sources}")
  endif()
  if(parallel)
    set(threads 1)
    if(folder STREQUAL runtime)
      set(threads 2)  # A rank with one thread cannot have too few.
    endif()
    foreach(ranks 1 2 3 5 8)
      minioc_add_test(${folder}.ranks${ranks} THREADS ${threads} LABELS ranks
        COMMAND ${launcher} ${ranks} $<TARGET_FILE:${target}> --gtest_filter=Parallel*:*/Parallel*)
    endforeach()
  endif()
endfunction()

add_subdirectory(device/guard)

set(miniOC_WITH_MPI ${MINIOC_ENABLE_MPI})  # As find_package(miniOC) would.
add_subdirectory(${PROJECT_SOURCE_DIR}/examples ${PROJECT_BINARY_DIR}/examples)
get_directory_property(examples DIRECTORY ${PROJECT_SOURCE_DIR}/examples BUILDSYSTEM_TARGETS)
foreach(example IN LISTS examples)
  minioc_set_flags(${example} KERNELS)
endforeach()

file(GLOB gtest_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.cpp)
file(GLOB pytest_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
set(folders ${gtest_files} ${pytest_files})
list(TRANSFORM folders REPLACE "/.*" "")
list(REMOVE_DUPLICATES folders)
list(REMOVE_ITEM folders support)
if(NOT MINIOC_BUILD_PYTHON)
  list(REMOVE_ITEM folders python)
endif()

foreach(folder IN LISTS folders)
  set(sources ${gtest_files})
  list(FILTER sources INCLUDE REGEX "^${folder}/")
  if(sources)
    minioc_add_gtest(${folder} "${sources}")
  endif()
  if(pytest_files MATCHES "(^|;)${folder}/")
    minioc_add_test(${folder}.py LABELS python
      COMMAND ${MINIOC_PYTHON} -m pytest -q -p no:cacheprovider tests/${folder})
  endif()
endforeach()
