# casimir_embed(<table> DIRECTORY <dir> [PATTERNS <glob>...] [DEPENDS <file or target>...])
#
# Makes the static library casimir_<table>, which defines the EmbeddedTable <table> of
# support/embedded.h: the matching files below <dir> (all, by default), sorted by name. They are
# listed at build time, so a build step named in DEPENDS may generate them.
function(casimir_embed table)
  cmake_parse_arguments(embed "" DIRECTORY "PATTERNS;DEPENDS" ${ARGN})
  if(NOT embed_PATTERNS)
    set(embed_PATTERNS *)
  endif()
  list(TRANSFORM embed_PATTERNS PREPEND ${embed_DIRECTORY}/)
  if(NOT embed_DEPENDS)
    file(GLOB_RECURSE embed_DEPENDS CONFIGURE_DEPENDS ${embed_PATTERNS})
  endif()
  set(script ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/WriteTable.cmake)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${table}.c)
  add_custom_command(OUTPUT ${source} DEPENDS ${script} ${embed_DEPENDS} VERBATIM
                     COMMAND ${CMAKE_COMMAND} -DTABLE=${table} -DDIRECTORY=${embed_DIRECTORY}
                             "-DPATTERNS=${embed_PATTERNS}" -DOUTPUT=${source} -P ${script})
  add_library(casimir_${table} STATIC ${source})
  target_include_directories(casimir_${table} PRIVATE ${PROJECT_SOURCE_DIR}/server)
endfunction()
