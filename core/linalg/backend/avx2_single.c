/* The loops on squares for AVX2. */
enum { LANES = 8, TILE_COLUMNS = 4 };

#include "linalg/backend/square_loops.h"

const SquareLoops SQUARES_AVX2 = {subtract, divide, LANES};
