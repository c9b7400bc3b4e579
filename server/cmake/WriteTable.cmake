# The build step of casimir_embed.
file(GLOB_RECURSE names RELATIVE ${DIRECTORY} ${PATTERNS})
list(SORT names)
set(arrays "")
set(rows "")
set(count 0)
foreach(name IN LISTS names)
  file(READ ${DIRECTORY}/${name} hex HEX)
  string(REGEX REPLACE "................................" "\\0\n" hex "${hex}")
  string(REGEX REPLACE "[0-9a-f][0-9a-f]" "0x\\0," hex "${hex}")
  string(APPEND arrays "static const unsigned char file${count}[] = {\n${hex}0};\n")
  string(APPEND rows "    {\"${name}\", (const char *)file${count}, sizeof file${count} - 1},\n")
  math(EXPR count "${count} + 1")
endforeach()
file(WRITE ${OUTPUT} "#include \"support/embedded.h\"\n${arrays}"
     "static const EmbeddedFile files[] = {\n${rows}    {0}};\n"
     "const EmbeddedTable ${TABLE} = {files, ${count}};\n")
