# Loading shared libraries takes longer than a small analysis, so PLAS_STATIC links their archives
# into the program where they all exist.
find_package(GSL REQUIRED)
find_package(Threads REQUIRED)
foreach(name glpk cmark readline)
  find_library(${name}_library ${name} REQUIRED)
endforeach()
set(numeric_libraries ${GSL_LIBRARIES} ${glpk_library} m)
set(text_libraries ${cmark_library} ${readline_library})

# Replaces the list `libraries` by the archives of the given names, if none is missing.
function(prefer_archives libraries)
  set(archives "")
  foreach(name ${ARGN})
    find_library(${name}_archive lib${name}.a)
    if(NOT ${name}_archive)
      return()
    endif()
    list(APPEND archives ${${name}_archive})
  endforeach()
  set(${libraries} ${archives} m ${CMAKE_DL_LIBS} PARENT_SCOPE)
endfunction()

set(shared_numeric_libraries ${numeric_libraries})
if(PLAS_STATIC)
  prefer_archives(numeric_libraries gsl gslcblas glpk amd colamd suitesparseconfig gmp z ltdl)
  prefer_archives(text_libraries cmark readline tinfo)
  find_library(libc_archive libc.a)
  if(libc_archive AND NOT PLAS_SANITIZE AND NOT "${numeric_libraries};${text_libraries}" MATCHES "\\.so")
    # The linker warns of readline's lookup of ~user and GLPK's loading of database drivers. plas
    # depends on neither.
    set(program_link_options -static)
  endif()
endif()
