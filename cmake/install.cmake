include(GNUInstallDirs)
set(staging ${PROJECT_BINARY_DIR}/staging)

# Installed, the headers are <plas/...>, and <plas/plas.h> includes them all.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/runtime runtime/*.h)
list(FILTER headers EXCLUDE REGEX "_internal\\.h$")
set(includes "")
foreach(header ${headers})
  string(APPEND includes "#include \"plas/${header}\"\n")
endforeach()
configure_file(packaging/plas.h.in ${staging}/plas.h @ONLY)
install(CODE "
  file(REMOVE_RECURSE \"${staging}/include\")
  foreach(header ${headers})
    file(READ \"${PROJECT_SOURCE_DIR}/runtime/\${header}\" text)
    string(REPLACE \"#include \\\"runtime/\" \"#include \\\"plas/\" text \"\${text}\")
    file(WRITE \"${staging}/include/plas/\${header}\" \"\${text}\")
  endforeach()")
install(DIRECTORY ${staging}/include/plas TYPE INCLUDE)
install(FILES ${staging}/plas.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/plas)

# The .pc file finds its prefix from where it lies, so `cmake --install --prefix` needs no rebuild.
file(RELATIVE_PATH up_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
configure_file(packaging/plas.pc.in ${staging}/plas.pc @ONLY)
install(FILES ${staging}/plas.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(TARGETS plas libplas libplas_shared)
install(FILES packaging/plas.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/plas.bash RENAME plas DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs examples TYPE DOC)
install(DIRECTORY editors DESTINATION ${CMAKE_INSTALL_DATADIR}/plas OPTIONAL)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The plas maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libgsl-dev, libglpk-dev, parallel")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "A small language with checked units, five classical theories and a nonlinear fibre solver.")
include(CPack)
