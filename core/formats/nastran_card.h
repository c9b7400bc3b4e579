/* The cards of Nastran's bulk data, in small, large or free fields. */
#ifndef CASIMIR_FORMATS_NASTRAN_CARD_H
#define CASIMIR_FORMATS_NASTRAN_CARD_H

#include "formats/scanner.h"

/* Enough for a hexahedron of 20 nodes. Further fields are left out. */
enum { CARD_MOST_FIELDS = 24 };

typedef struct Card {
    Word name;
    const char *start;
    size_t count;
    Word fields[CARD_MOST_FIELDS]; /* those after the name; empty where blank or absent */
} Card;

/* Takes the next card with its continuation lines. False at the end of the file. */
bool card_next(Scanner *in, Card *card);

/* A blank field is 0. A failure names the card's first line. */
int64_t card_integer(Scanner *in, const Card *card, size_t field);
double card_real(Scanner *in, const Card *card, size_t field);

/* Moves the scanner back to the card, for a failure that follows. */
static inline Scanner *card_blame(Scanner *in, const Card *card) {
    in->at = scan_ok(in) ? card->start : in->at;
    return in;
}

#endif
