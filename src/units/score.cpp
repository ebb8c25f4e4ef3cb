// The score and the seeds of lines, as one translation unit.
#include "core/score/fitted_score.cpp"
#include "core/score/footprint.cpp"
#include "core/score/measures.cpp"
#include "core/score/relation.cpp"
#include "core/seeds/classes.cpp"
#include "core/seeds/cuts.cpp"
#include "core/seeds/directed_faces.cpp"
#include "core/seeds/faces.cpp"
