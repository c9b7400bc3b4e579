/* The loops on squares for AVX-512. */
enum { LANES = 16, TILE_COLUMNS = 8 };

#include "linalg/backend/square_loops.h"

const SquareLoops SQUARES_AVX512 = {subtract, divide, LANES};
