# The Python module. minioc/ is the package, and binding/ becomes its compiled part, minioc._core.

if(NOT Python_EXECUTABLE)
  set(Python_EXECUTABLE ${MINIOC_PYTHON})
endif()
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
set(PYBIND11_NOPYTHON ON)  # Its headers are enough.
find_package(pybind11 2.10 CONFIG REQUIRED)

# Calls through the binding are few, and more optimisation only slows its build.
string(REPLACE -O3 -O1 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

file(GLOB binding_sources CONFIGURE_DEPENDS binding/*.cpp)
Python_add_library(minioc_python MODULE WITH_SOABI ${binding_sources})
target_link_libraries(minioc_python PRIVATE minioc_input)
minioc_set_flags(minioc_python)
set_target_properties(minioc_python PROPERTIES OUTPUT_NAME _core CXX_VISIBILITY_PRESET hidden
  LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/minioc INSTALL_RPATH_USE_LINK_PATH ON)
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  # Another module's Kokkos must not meet this one.
  target_link_options(minioc_python PRIVATE LINKER:--exclude-libs,ALL)
endif()

if(SKBUILD)
  # pip keeps pybind11 in a new folder each time, whose name would defeat ccache.
  file(COPY ${pybind11_INCLUDE_DIR}/pybind11 DESTINATION include)
  target_include_directories(minioc_python SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/include)
  install(TARGETS minioc_python LIBRARY DESTINATION minioc)
else()
  target_link_libraries(minioc_python PRIVATE pybind11::headers)
  # With these links, this build folder can stand in PYTHONPATH.
  file(GLOB package CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} minioc/*.py minioc/*.pyi
       minioc/py.typed)
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/minioc)
  foreach(file IN LISTS package)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${file} ${CMAKE_CURRENT_BINARY_DIR}/${file} SYMBOLIC)
  endforeach()
endif()
