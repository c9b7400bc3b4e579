# Every build compiles the targets, so that they keep up with the code. Only run.sh, which turns
# CASIMIR_FUZZ on, links them with libFuzzer.
option(CASIMIR_FUZZ "Link the fuzz targets with libFuzzer (needs Clang)" OFF)

function(casimir_fuzz_target name source library)
  if(CASIMIR_FUZZ)
    add_executable(${name} ${source})
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name} OBJECT ${source})
  endif()
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/core ${PROJECT_SOURCE_DIR}/server)
  target_link_libraries(${name} PRIVATE ${library})
endfunction()

foreach(format comsol gzip msh nastran obj off ply stl vtk)
  casimir_fuzz_target(fuzz_${format} fuzz_mesh.c casimir_core)
  target_compile_definitions(fuzz_${format} PRIVATE FUZZ_PROBE=${format}_probe)
endforeach()
casimir_fuzz_target(fuzz_job fuzz_job.c casimir_job)
casimir_fuzz_target(fuzz_table fuzz_table.c casimir_job)
