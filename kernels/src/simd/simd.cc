// Built once per instruction set; binding.gyp names each build and sets its flags.
#include "exact-solver.h"
#include "gradient-solver.h"
#include "products.h"
#include "ranking.h"
#include "scans.h"

#define USHER_DEFINE(name)                    \
  const Simd name##Simd = {#name,             \
                           gatherRows,        \
                           solveByGradients,  \
                           solveExactly,      \
                           addOuterProducts,  \
                           multiplyAdd,       \
                           nextContender,     \
                           dot,               \
                           dotFloatRows,      \
                           addRow,            \
                           widenRow,          \
                           sumFloatRows,      \
                           sumPanelRows,      \
                           nextReaching,      \
                           dotBand,           \
                           dotLevelRows,      \
                           multiplyAddFloats, \
                           greatestIndex,     \
                           spreadRow,         \
                           addNormalised,     \
                           compressScores,    \
                           dotQueries,        \
                           networkForward,    \
                           networkBackward,   \
                           spin};
#define USHER_EXPAND(name) USHER_DEFINE(name)

namespace usher {
USHER_EXPAND(USHER_INSTRUCTION_SET)
}
