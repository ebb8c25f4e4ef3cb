// Pieces that run along one favoured value of a column.
#pragma once

#include "core/model/piece.h"

namespace lineclust {

/// Whether a piece is thin, and keeps to about one value of a column that has heaps.
inline bool is_heap(const Piece& line, const Frame& frame) {
  // Its spread in the column is at most this share of its length.
  constexpr double kUpright = 0.1;
  if (line.codim() == 0) return false;
  const Vector reach =
      (Matrix(frame.inverse_metric * line.flat.basis) * line.spread.asDiagonal()).rowwise().norm();
  return (frame.heaped.array() > 0 && reach.array() < kUpright * reach.norm()).any() &&
         line.aspect(frame) < kThin;
}

}  // namespace lineclust
