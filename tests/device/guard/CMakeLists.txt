# On a GPU the hardware does the guarding.
if(minioc_on_gpu)
  return()
endif()

add_library(field_guard MODULE field_guard.cpp)
target_compile_features(field_guard PRIVATE cxx_std_17)
minioc_set_flags(field_guard)
if(MINIOC_SANITIZE MATCHES address)
  target_compile_definitions(field_guard PRIVATE GUARD_BY_POISON)
endif()

add_executable(planted_fault planted_fault.cpp)
target_link_libraries(planted_fault PRIVATE minioc)
minioc_set_flags(planted_fault KERNELS)
