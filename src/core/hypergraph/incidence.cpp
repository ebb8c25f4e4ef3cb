#include "core/hypergraph/incidence.h"

#include <algorithm>
#include <array>
#include <limits>

#include "core/support/instructions.h"

namespace lineclust {
namespace {

using Word = std::uint64_t;
constexpr Index kWordBits = 64;
/// Rows per task. Sums are taken within a chunk and then over the chunks, whatever the threads.
constexpr Index kChunkRows = 8192;
/// Rows that meet every face while they are in cache.
constexpr Index kTileRows = 64;

Index parts_of(Index total, Index size) { return (total + size - 1) / size; }

/// The points that complete a face: those at distance r from its flat, and u along its first axis
/// from its centre, for which r^2 <= width + widening u^2.
struct Band {
  const Flat* flat;
  double width, widening;
};

/// A pair with scatter s and a third point have the scatter matrix diag(s, 0) + 2/3 z z', where
/// z = (u, r). Its lesser eigenvalue is at most t^2 if s is, or r^2 <= t^2 (3/2 + u^2 / (s - t^2)).
Band band_of(const Points& points, const SampledFace& face, double threshold) {
  const double t2 = square(threshold);
  if (face.flat.dim() > 1) return {&face.flat, t2, 0};
  const double scatter = (points.row(face.rows[0]) - points.row(face.rows[1])).squaredNorm() / 2;
  if (scatter <= t2) return {&face.flat, std::numeric_limits<double>::infinity(), 0};
  return {&face.flat, 1.5 * t2, t2 / (scatter - t2)};
}

/// Sets `bit` in the word of each point of the tile that lies in the band. `tile` is kTileRows x p,
/// and `along` is scratch space of kTileRows x dim.
template <int Bytes>
// NOLINTNEXTLINE(readability-function-cognitive-complexity): its loops must stay in registers.
LINECLUST_INLINE void mark_band(const Band& band, const Matrix& tile, Matrix& along, Word bit,
                                Word* words) {
  using Reals = typename Lanes<double, Bytes>::Type;
  using Words = typename Lanes<Word, Bytes>::Type;
  // Several vectors at once, so that one sum need not wait for another.
  constexpr Index kWidth = Bytes / sizeof(double), kGroup = 4;
  const Vector& centre = band.flat->centre;
  const Matrix& basis = band.flat->basis;
  for (Index i = 0; i < kTileRows; i += kGroup * kWidth) {
    for (Index a = 0; a < basis.cols(); ++a) {
      Reals sum[kGroup] = {};
      for (Index c = 0; c < basis.rows(); ++c) {
        const auto* x = reinterpret_cast<const Reals*>(&tile(i, c));
#pragma GCC unroll 4
        for (Index g = 0; g < kGroup; ++g) sum[g] += (x[g] - centre[c]) * basis(c, a);
      }
#pragma GCC unroll 4
      for (Index g = 0; g < kGroup; ++g) reinterpret_cast<Reals*>(&along(i, a))[g] = sum[g];
    }
    // Pythagoras would be quicker, and would lose any residual below 1e-8.
    Reals squares[kGroup] = {};
    for (Index c = 0; c < basis.rows(); ++c) {
      const auto* x = reinterpret_cast<const Reals*>(&tile(i, c));
      Reals rest[kGroup];
#pragma GCC unroll 4
      for (Index g = 0; g < kGroup; ++g) rest[g] = x[g] - centre[c];
      for (Index a = 0; a < basis.cols(); ++a) {
        const auto* u = reinterpret_cast<const Reals*>(&along(i, a));
#pragma GCC unroll 4
        for (Index g = 0; g < kGroup; ++g) rest[g] -= u[g] * basis(c, a);
      }
#pragma GCC unroll 4
      for (Index g = 0; g < kGroup; ++g) squares[g] += rest[g] * rest[g];
    }
    const auto* u = reinterpret_cast<const Reals*>(&along(i, 0));
#pragma GCC unroll 4
    for (Index g = 0; g < kGroup; ++g) {
      const auto inside = squares[g] <= band.width + band.widening * u[g] * u[g];
      reinterpret_cast<Words*>(words + i)[g] |= reinterpret_cast<Words>(inside) & bit;
    }
  }
}

using BandFunction = void (*)(const Band&, const Matrix&, Matrix&, Word, Word*);

void mark_portable(const Band& band, const Matrix& tile, Matrix& along, Word bit, Word* words) {
  mark_band<16>(band, tile, along, bit, words);
}

#ifdef LINECLUST_X86
// With no fused multiply-add every lane rounds as the portable code does. AVX-512 always has one.
__attribute__((target("avx2"))) void mark_avx2(const Band& band, const Matrix& tile, Matrix& along,
                                               Word bit, Word* words) {
  mark_band<32>(band, tile, along, bit, words);
}
#endif

BandFunction band_function() {
#ifdef LINECLUST_X86
  if (may_use(InstructionSet::kAvx2)) return mark_avx2;
#endif
  return mark_portable;
}

/// A number for each value of each byte of a word, so that a product takes eight faces at a step.
using ByteTables = std::array<std::array<double, 256>, sizeof(Word)>;

std::uint8_t byte_of(Word word, std::size_t byte) { return word >> (8 * byte); }

/// For each byte value, the sum of the faces' `values` over its set bits.
ByteTables spread_over_bytes(const double* values) {
  ByteTables tables;
  for (auto& table : tables) {
    table[0] = 0;
    for (std::size_t bit = 1; bit < table.size(); bit *= 2, ++values) {
      for (std::size_t low = 0; low < bit; ++low) table[bit + low] = table[low] + *values;
    }
  }
  return tables;
}

/// For each face, the sum over the byte values in which its bit is set. It uses the tables up.
void gather_from_bytes(ByteTables& tables, double* sums) {
  for (auto& table : tables) {
    for (std::size_t face = 8, bit = table.size() / 2; face-- > 0; bit /= 2) {
      double sum = 0;
      for (std::size_t low = 0; low < bit; ++low) {
        sum += table[bit + low];
        table[low] += table[bit + low];
      }
      sums[face] = sum;
    }
    sums += 8;
  }
}

}  // namespace

Incidence::Incidence(const Points& points, const FaceSample& faces, double threshold,
                     const Executor& executor)
    : rows_(points.rows()),
      cols_(static_cast<Index>(faces.size())),
      words_(parts_of(cols_, kWordBits)),
      bits_(words_ * rows_) {
  std::vector<Band> bands;
  bands.reserve(faces.size());
  for (const SampledFace& face : faces) bands.push_back(band_of(points, face, threshold));
  const BandFunction mark = band_function();
  executor.for_each(parts_of(rows_, kChunkRows), [&](Index chunk, int) {
    Matrix tile = Matrix::Zero(kTileRows, points.cols());
    Matrix along(kTileRows, faces.front().flat.dim());
    const Index end = std::min(rows_, (chunk + 1) * kChunkRows);
    for (Index first = chunk * kChunkRows; first < end; first += kTileRows) {
      const Index size = std::min(kTileRows, end - first);
      tile.topRows(size) = points.middleRows(first, size);
      for (Index w = 0; w < words_; ++w) {
        executor.checkpoint();
        std::array<Word, kTileRows> words{};
        for (Index b = 0; b < std::min(kWordBits, cols_ - w * kWordBits); ++b) {
          mark(bands[w * kWordBits + b], tile, along, Word{1} << b, words.data());
        }
        std::copy_n(words.begin(), size, &bits_[w * rows_ + first]);
      }
    }
  });
}

Vector Incidence::times(const Vector& by_face, const Executor& executor) const {
  Vector padded = Vector::Zero(words_ * kWordBits);
  padded.head(cols_) = by_face;
  Vector product(rows_);
  executor.for_each(parts_of(rows_, kChunkRows), [&](Index chunk, int) {
    const Index first = chunk * kChunkRows, end = std::min(rows_, first + kChunkRows);
    product.segment(first, end - first).setZero();
    for (Index w = 0; w < words_; ++w) {
      executor.checkpoint();
      const ByteTables tables = spread_over_bytes(&padded[w * kWordBits]);
      for (Index i = first; i < end; ++i) {
        const Word word = bits_[w * rows_ + i];
        double sum = 0;
#pragma GCC unroll 8
        for (std::size_t b = 0; b < sizeof(Word); ++b) sum += tables[b][byte_of(word, b)];
        product[i] += sum;
      }
    }
  });
  return product;
}

Vector Incidence::transpose_times(const Vector& by_point, const Executor& executor) const {
  Matrix parts(words_ * kWordBits, parts_of(rows_, kChunkRows));
  executor.for_each(parts.cols(), [&](Index chunk, int) {
    const Index first = chunk * kChunkRows, end = std::min(rows_, first + kChunkRows);
    for (Index w = 0; w < words_; ++w) {
      executor.checkpoint();
      ByteTables tables{};
      for (Index i = first; i < end; ++i) {
        const Word word = bits_[w * rows_ + i];
        const double value = by_point[i];
#pragma GCC unroll 8
        for (std::size_t b = 0; b < sizeof(Word); ++b) tables[b][byte_of(word, b)] += value;
      }
      gather_from_bytes(tables, &parts(w * kWordBits, chunk));
    }
  });
  Vector product = Vector::Zero(cols_);
  for (Index chunk = 0; chunk < parts.cols(); ++chunk) product += parts.col(chunk).head(cols_);
  return product;
}

}  // namespace lineclust
