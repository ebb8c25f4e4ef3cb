// The models of older formats, as one translation unit.
#include "core/legacy/piece.cpp"
#include "core/legacy/pile.cpp"
#include "core/legacy/profile.cpp"
