/* The loops on squares for NEON. */
enum { LANES = 4, TILE_COLUMNS = 8 };

#include "linalg/backend/square_loops.h"

const SquareLoops SQUARES_NEON = {subtract, divide, LANES};
