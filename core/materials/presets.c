/* Published models, in eV. Each number was taken from the program or table that its source names
 * last, and not from the paper itself. */
#include <math.h>

#include "casimir/material.h"

/* e / hbar, exact since 2019. */
#define RAD_PER_S_IN_EV (1.602176634e-19 * 2 * M_PI / 6.62607015e-34)
#define FROM_RAD_PER_S(w) ((w) / RAD_PER_S_IN_EV)

#define LORENTZ(terms) .lorentz = (terms), .lorentz_count = sizeof(terms) / sizeof *(terms)

/* Rakic's oscillators are f plasma^2 / (w^2 + xi^2 + g xi). */
#define RAKIC(plasma, f, g, w)                                                                     \
    { (f) * (plasma) * (plasma) / ((w) * (w)), w, g }

static const CasimirLorentz GOLD[] = {
    RAKIC(9.03, 0.024, 0.241, 0.415), RAKIC(9.03, 0.010, 0.345, 0.830),
    RAKIC(9.03, 0.071, 0.870, 2.969), RAKIC(9.03, 0.601, 2.494, 4.304),
    RAKIC(9.03, 4.384, 2.214, 13.32)};
static const CasimirLorentz SILVER[] = {
    RAKIC(9.01, 0.065, 3.886, 0.816), RAKIC(9.01, 0.124, 0.452, 4.481),
    RAKIC(9.01, 0.011, 0.065, 8.185), RAKIC(9.01, 0.840, 0.916, 9.083),
    RAKIC(9.01, 5.646, 2.419, 20.29)};
static const CasimirLorentz COPPER[] = {
    RAKIC(10.83, 0.061, 0.378, 0.291), RAKIC(10.83, 0.104, 1.056, 2.957),
    RAKIC(10.83, 0.723, 3.213, 5.300), RAKIC(10.83, 0.638, 4.305, 11.18)};
static const CasimirLorentz ALUMINIUM[] = {
    RAKIC(14.98, 0.227, 0.333, 0.162), RAKIC(14.98, 0.050, 0.312, 1.544),
    RAKIC(14.98, 0.166, 1.351, 1.808), RAKIC(14.98, 0.030, 3.382, 3.473)};

static const CasimirLorentz SILICON[] = {{11.87 - 1.035, FROM_RAD_PER_S(6.6e15), 0}};
static const CasimirLorentz SILICA[] = {{0.784, 0.0411, 0}, {0.203, 0.112, 0}, {0.417, 0.112, 0},
                                        {0.393, 0.111, 0},  {0.0501, 14.5, 0}, {0.820, 17.0, 0},
                                        {0.217, 8.14, 0},   {0.0550, 91.6, 0}};
static const CasimirLorentz SILICA_BERGSTROM[] = {{0.829, FROM_RAD_PER_S(0.867e14), 0},
                                                  {0.095, FROM_RAD_PER_S(1.508e14), 0},
                                                  {0.798, FROM_RAD_PER_S(2.026e14), 0},
                                                  {1.098, FROM_RAD_PER_S(2.034e16), 0}};
static const CasimirLorentz SAPPHIRE[] = {{7.03, FROM_RAD_PER_S(1.0e14), 0},
                                          {2.072, FROM_RAD_PER_S(2.00e16), 0}};
static const CasimirLorentz SILICON_NITRIDE[] = {{3.45, FROM_RAD_PER_S(1.64e14), 0},
                                                 {2.953, FROM_RAD_PER_S(1.45e16), 0}};
static const CasimirLorentz POLYSTYRENE[] = {
    {0.0121, 1.00e-3, 0}, {0.0219, 0.0132, 0}, {0.0179, 3.88, 0}, {0.0306, 0.131, 0},
    {0.303, 5.99, 0},     {0.623, 10.2, 0},    {0.325, 18.8, 0},  {0.0331, 51.5, 0}};
static const CasimirLorentz PTFE[] = {
    {0.00930, 3.00e-4, 0}, {0.0183, 0.00760, 0}, {0.139, 0.0557, 0}, {0.112, 0.126, 0},
    {0.195, 6.71, 0},      {0.438, 18.6, 0},     {0.106, 42.1, 0},   {0.0386, 77.6, 0}};

static const CasimirDebye WATER_RELAXATIONS[] = {{0.47, 6.84e-6}, {72.62, 7.98e-5}};
static const CasimirLorentz WATER[] = {
    {0.259, 8.46e-4, 3.92e-4}, {1.04, 4.19e-3, 7.43e-3}, {1.62, 0.0212, 0.0260},
    {0.555, 0.0625, 0.0398},   {0.238, 0.0849, 0.0299},  {0.0134, 0.204, 8.43e-3},
    {0.0717, 0.418, 0.0341},   {0.0447, 8.34, 0.75},     {0.0327, 9.50, 1.12},
    {0.0466, 10.41, 1.26},     {0.0667, 11.67, 1.58},    {0.0742, 12.95, 1.65},
    {0.0930, 14.13, 1.86},     {0.0779, 15.50, 2.22},    {0.079, 17.17, 2.7},
    {0.0418, 18.89, 2.82},     {0.107, 21.45, 6.87},     {0.133, 30.06, 18.28},
    {0.0566, 49.45, 36.28}};
/* The published sum reaches 4.574, and comes with a separate static value. The first term here
 * makes up the difference, far below the thermal frequencies of a liquid. */
static const CasimirLorentz ETHANOL[] = {
    {24.3 - 4.574, 4e-6, 0}, {0.957, 0.00162, 0}, {1.62, 0.00432, 0}, {0.140, 0.112, 0},
    {0.126, 6.87, 0},        {0.416, 15.2, 0},    {0.244, 15.6, 0},   {0.0710, 43.8, 0}};

static const char BY_LAMBRECHT[] =
    "The convention of Casimir physics, after Lambrecht and Reynaud, arXiv:quant-ph/9907105; as in "
    "the programs CaPS and caspwn.";
static const char BY_ORDAL[] =
    "The fits of Ordal et al., as tabulated at wave-scattering.com/drudefit.html.";
static const char BY_RAKIC[] =
    "Rakic, Djurisic, Elazar and Majewski, Appl. Opt. 37, 5271 (1998); as in the "
    "refractiveindex.info database.";
static const char BY_VAN_ZWOL[] =
    "van Zwol and Palasantzas, Phys. Rev. A 81, 062502 (2010); as in the program caspwn.";
static const char BY_BERGSTROM[] =
    "Bergstrom, Adv. Colloid Interface Sci. 70, 125 (1997). The terms are checked only through the "
    "Hamaker constant that they give, as the program hamaker2 lists it.";

static const CasimirPreset PRESETS[] = {
    {"vacuum", NULL, "Empty space", "Exact.", {.epsilon = 1}},
    {"perfect_conductor",
     NULL,
     "An ideal mirror at all frequencies",
     "An idealization.",
     {.perfect_conductor = true}},
    {"gold", "gold_drude", "Gold, Drude model", BY_LAMBRECHT, {.drude = {9.0, 0.035}}},
    {"gold_plasma", NULL, "Gold, plasma model", BY_LAMBRECHT, {.drude = {9.0, 0}}},
    /* The plasma frequency of Rakic's Drude terms is sqrt(f) times that of the oscillators. */
    {"gold_interband",
     NULL,
     "Gold, Drude model with interband terms",
     BY_RAKIC,
     {.drude = {7.872171, 0.053}, LORENTZ(GOLD)}},
    {"silver", NULL, "Silver, Drude model", BY_ORDAL, {.drude = {9.013, 0.018}}},
    {"silver_interband",
     NULL,
     "Silver, Drude model with interband terms",
     BY_RAKIC,
     {.drude = {8.282342, 0.048}, LORENTZ(SILVER)}},
    {"copper", NULL, "Copper, Drude model", BY_ORDAL, {.drude = {7.389, 0.009075}}},
    {"copper_interband",
     NULL,
     "Copper, Drude model with interband terms",
     BY_RAKIC,
     {.drude = {8.212254, 0.030}, LORENTZ(COPPER)}},
    {"aluminium", "aluminum", "Aluminium, Drude model", BY_ORDAL, {.drude = {14.75, 0.0818}}},
    {"aluminium_interband",
     "aluminum_interband",
     "Aluminium, Drude model with interband terms",
     BY_RAKIC,
     {.drude = {10.833347, 0.047}, LORENTZ(ALUMINIUM)}},
    {"silicon",
     NULL,
     "Intrinsic silicon",
     "Davids et al., Phys. Rev. A 82, 062111 (2010); as in the program caspwn.",
     {.epsilon = 1.035, LORENTZ(SILICON)}},
    {"silica", NULL, "Silica, the first of its source's two sets", BY_VAN_ZWOL, {LORENTZ(SILICA)}},
    {"silica_bergstrom",
     NULL,
     "Silica, from other data",
     BY_BERGSTROM,
     {LORENTZ(SILICA_BERGSTROM)}},
    {"sapphire", NULL, "Sapphire, taken as isotropic", BY_BERGSTROM, {LORENTZ(SAPPHIRE)}},
    {"silicon_nitride",
     NULL,
     "Amorphous silicon nitride",
     BY_BERGSTROM,
     {LORENTZ(SILICON_NITRIDE)}},
    {"polystyrene",
     NULL,
     "Polystyrene, the first of its source's two sets",
     BY_VAN_ZWOL,
     {LORENTZ(POLYSTYRENE)}},
    {"ptfe", "teflon", "Polytetrafluoroethylene", BY_VAN_ZWOL, {LORENTZ(PTFE)}},
    {"water",
     NULL,
     "Pure water at room temperature",
     "The fit of Fiedler et al., as in the program caspwn.",
     {LORENTZ(WATER), .debye = WATER_RELAXATIONS, .debye_count = 2}},
    {"ethanol",
     NULL,
     "Ethanol, with an added term at 4e-6 eV that gives the static value of 24.3",
     BY_VAN_ZWOL,
     {LORENTZ(ETHANOL)}},
};

const CasimirPreset *casimir_presets(size_t *count) {
    *count = sizeof PRESETS / sizeof *PRESETS;
    return PRESETS;
}

double casimir_electronvolt(double metres) {
    return RAD_PER_S_IN_EV / 299792458.0 * metres;
}
