cmake_minimum_required(VERSION 3.20)
project(plas VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Plastic analysis of sections, columns, beams and plane frames")

option(PLAS_SANITIZE "Sanitizers to build with, such as address,undefined" OFF)
option(PLAS_WERROR "Treat warnings as errors" OFF)
include(CTest)
include(cmake/compiler.cmake)

add_subdirectory(runtime)
add_subdirectory(grammar)
add_subdirectory(interp)
if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
