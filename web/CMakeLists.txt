option(CASIMIR_DASHBOARD "Build the dashboard into the program (needs Node.js 18 and npm)" ON)
if(NOT CASIMIR_DASHBOARD)
  return()
endif()

find_program(CASIMIR_NODE NAMES node nodejs)
find_program(CASIMIR_NPM npm)
execute_process(COMMAND ${CASIMIR_NODE} --print process.versions.node OUTPUT_VARIABLE node_version
                OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(NOT node_version VERSION_GREATER_EQUAL 18 OR NOT CASIMIR_NPM)
  message(FATAL_ERROR "The dashboard needs Node.js 18 or later and npm. Install them, or "
                      "configure with -DCASIMIR_DASHBOARD=OFF.")
endif()

# casimir_npm_install(<stamp variable>) installs what the lock file of the current source
# directory names, less the tools for development, in the current build directory.
function(casimir_npm_install stamp)
  set(manifests ${CMAKE_CURRENT_SOURCE_DIR}/package.json
                ${CMAKE_CURRENT_SOURCE_DIR}/package-lock.json)
  set(installed ${CMAKE_CURRENT_BINARY_DIR}/packages.stamp)
  add_custom_command(OUTPUT ${installed} DEPENDS ${manifests} VERBATIM
                     COMMAND ${CMAKE_COMMAND} -E copy ${manifests} .
                     COMMAND ${CASIMIR_NPM} ci --omit=dev --ignore-scripts --prefer-offline
                             --no-audit --no-fund --loglevel=error
                     COMMAND ${CMAKE_COMMAND} -E touch ${installed}
                     COMMENT "Installing npm packages")
  set(${stamp} ${installed} PARENT_SCOPE)
endfunction()

casimir_npm_install(packages)
set(page ${CMAKE_CURRENT_BINARY_DIR}/page)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.js styles/*.css static/*)
add_custom_command(OUTPUT ${page}/app.js DEPENDS ${packages} build.js ${sources} VERBATIM
                   COMMAND ${CASIMIR_NODE} ${CMAKE_CURRENT_SOURCE_DIR}/build.js . ${page}
                   COMMENT "Bundling the dashboard")
casimir_embed(dashboard_files DIRECTORY ${page} DEPENDS ${page}/app.js)
