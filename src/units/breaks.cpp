// The families, and lines that follow one another, as one translation unit: see core.cpp.
#include "core/model/family.cpp"
