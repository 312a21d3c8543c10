if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(_XOPEN_SOURCE=700)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wvla
                    -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wundef
                    -Wno-missing-field-initializers -fno-math-errno)
if(CMAKE_C_COMPILER_ID MATCHES Clang)
  add_compile_options(-Wno-pass-failed) # a loop that is not vectorised is no fault
endif()
if(PLAS_WERROR)
  add_compile_options(-Werror)
endif()
if(PLAS_SANITIZE)
  add_compile_options(-fsanitize=${PLAS_SANITIZE} -fno-sanitize-recover=all -O1 -g1
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${PLAS_SANITIZE})
  if(CMAKE_C_COMPILER_ID MATCHES Clang)
    # It objects to NULL + 0, the end of an empty array, which both compilers define. GCC's check
    # of pointer overflow allows it, and stays on.
    add_compile_options(-fno-sanitize=pointer-overflow)
  endif()
endif()
