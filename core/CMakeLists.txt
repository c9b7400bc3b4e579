pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)
pkg_check_modules(LAPACKE REQUIRED IMPORTED_TARGET lapacke)
pkg_check_modules(ZLIB REQUIRED IMPORTED_TARGET zlib)

# The shared LAPACKE loads four more libraries, which takes a tenth of a short job's time. So programs
# take its archive, where there is one that they can link.
include(CheckCSourceCompiles)
find_library(LAPACKE_ARCHIVE liblapacke.a HINTS ${LAPACKE_LIBRARY_DIRS})
if(LAPACKE_ARCHIVE)
  set(CMAKE_REQUIRED_LIBRARIES ${LAPACKE_ARCHIVE} PkgConfig::OPENBLAS PkgConfig::LAPACKE)
  check_c_source_compiles("#include <lapacke.h>
    int main(void) { return LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'L', 0, 0, 1); }" LAPACKE_ARCHIVE_LINKS)
  unset(CMAKE_REQUIRED_LIBRARIES)
endif()
if(LAPACKE_ARCHIVE_LINKS)
  set(lapacke_for_programs "$<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>:${LAPACKE_ARCHIVE}>")
endif()

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS *.c)
# Only the backends may use newer instructions; the program picks one of them as it starts.
set(backend_options -O3 -ffp-contract=fast)
if(CMAKE_C_COMPILER_ID STREQUAL "GNU" AND NOT CASIMIR_SANITIZE)
  # Interleaves independent evaluations, which nearly doubles their rate.
  list(APPEND backend_options -fschedule-insns -fsched-pressure)
endif()
# Tracking scopes would keep the vector loops' sums in memory, and triple their time. With checks of
# undefined behaviour, their unrolled forms take minutes to compile. The portable backend has the
# same loops, and keeps both.
if(CASIMIR_SANITIZE)
  set(sums_in_registers -fno-sanitize-address-use-after-scope)
  list(APPEND backend_options ${sums_in_registers} -fno-sanitize=undefined)
endif()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  set_source_files_properties(assembly/backend/avx2.c assembly/backend/avx2_single.c
                              linalg/backend/avx2_single.c PROPERTIES
                              COMPILE_OPTIONS "${backend_options};-mavx2;-mfma")
  set_source_files_properties(assembly/backend/avx512.c assembly/backend/avx512_single.c
                              linalg/backend/avx512_single.c PROPERTIES
                              COMPILE_OPTIONS "${backend_options};-mavx512f;-mfma")
  set_source_files_properties(linalg/backend/avx2.c PROPERTIES
                              COMPILE_OPTIONS "-mavx2;-mfma;${sums_in_registers}")
  set_source_files_properties(linalg/backend/avx512.c PROPERTIES
                              COMPILE_OPTIONS "-mavx512f;${sums_in_registers}")
else()
  list(FILTER core_sources EXCLUDE REGEX "avx[0-9]+(_single)?\\.c$")
endif()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  set_source_files_properties(assembly/backend/neon.c assembly/backend/neon_single.c
                              linalg/backend/neon_single.c PROPERTIES
                              COMPILE_OPTIONS "${backend_options}")
else()
  list(FILTER core_sources EXCLUDE REGEX "neon(_single)?\\.c$")
endif()
add_library(casimir_core STATIC ${core_sources})
target_include_directories(casimir_core PUBLIC ${PROJECT_SOURCE_DIR}/include
                                        PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(casimir_core PUBLIC CASIMIR_VERSION="${PROJECT_VERSION}")
target_link_libraries(casimir_core PUBLIC ${lapacke_for_programs} PkgConfig::OPENBLAS PkgConfig::LAPACKE
                                          PkgConfig::ZLIB Threads::Threads m)
target_link_options(casimir_core INTERFACE LINKER:--as-needed)
