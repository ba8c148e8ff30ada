# With MINIOC_UNITY each folder is compiled as one unit, which reads Kokkos's headers once. CMake's
# own unity files hold absolute paths, so ccache could not share their objects between clones.

# These stay apart: users of Kokkos Kernels, whose headers in version 3.4 clash with each other;
# files that instantiate single members, which must not meet their class's instantiation; the user
# of CLI11, which is slow and seldom changes; and the user of the commit, which always does.
set(minioc_apart_pattern
    "^#include (<Kokkos(Batched|Blas|Sparse)|<CLI/|\"build_facts)|^template [^<]+<[a-z]+>::")

# The subfolders of these join them, since they share much code or have too little for a unit.
set(minioc_whole_folders "src/kernel|src/multigrid/smoothers|src/solver")

function(minioc_unite_folders target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)
  if(NOT MINIOC_UNITY)
    return()
  endif()

  set(paths "")
  get_target_property(sources ${target} SOURCES)
  get_target_property(base ${target} SOURCE_DIR)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${base})
    file(STRINGS ${source} apart REGEX "${minioc_apart_pattern}")
    if(NOT apart)
      cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
      list(APPEND paths ${source})
    endif()
  endforeach()
  list(TRANSFORM paths REPLACE "/[^/]+$" "" OUTPUT_VARIABLE folders)
  list(TRANSFORM folders REPLACE "^(${minioc_whole_folders})/.*" "\\1")
  list(REMOVE_DUPLICATES folders)

  foreach(folder IN LISTS folders)
    set(members ${paths})
    if(folder MATCHES "^(${minioc_whole_folders})$")
      list(FILTER members INCLUDE REGEX "^${folder}/")
    else()
      list(FILTER members INCLUDE REGEX "^${folder}/[^/]+$")
    endif()
    list(LENGTH members count)
    if(count GREATER 1)
      set(unit ${PROJECT_BINARY_DIR}/units/${folder}.cpp)
      list(JOIN members "\"\n#include \"" includes)
      file(CONFIGURE OUTPUT ${unit} CONTENT "#include \"${includes}\"\n" @ONLY)
      target_sources(${target} PRIVATE ${unit})
      set_source_files_properties(${unit} PROPERTIES INCLUDE_DIRECTORIES ${PROJECT_SOURCE_DIR})
      list(TRANSFORM members PREPEND ${PROJECT_SOURCE_DIR}/)
      set_source_files_properties(${members} PROPERTIES HEADER_FILE_ONLY ON)
    endif()
  endforeach()
endfunction()
