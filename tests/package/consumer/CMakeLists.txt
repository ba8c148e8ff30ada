# A user's project. It takes miniOC from the git address MINIOC_URL if given, else as installed.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)
set(CMAKE_CXX_EXTENSIONS OFF)

if(MINIOC_URL)
  include(FetchContent)
  FetchContent_Declare(miniOC GIT_REPOSITORY ${MINIOC_URL} GIT_TAG main)
  FetchContent_MakeAvailable(miniOC)
else()
  find_package(miniOC 1.0 REQUIRED)
endif()

add_executable(example ${EXAMPLE})
target_link_libraries(example PRIVATE miniOC::minioc)
