// The steps from one mixture to its neighbours. Each gives starting points for EM.
#pragma once

#include "core/mixture/proposals.h"

namespace lineclust {

/// Mixtures with one more flat, of dimension `dim`: a proposal added, or a component split. From no
/// flat at all, also a comb of parallel ones.
std::vector<Mixture> grown(const Problem& problem, const Mixture& mixture, Index dim,
                           Random& random);

/// The most promising splits of the one flat through all the points.
std::vector<Mixture> split_whole(const Problem& problem, Random& random);

/// Mixtures with one flat fewer: a component dropped, or two merged.
std::vector<Mixture> shrunk(const Problem& problem, const Mixture& mixture);

/// Mixtures with the same flats: other tails, another background, or dimensions exchanged.
std::vector<Mixture> varied(const Problem& problem, const Mixture& mixture);

/// The mixture with components a and b made one, of the dimension of b.
Mixture merged(const Sample& sample, const Mixture& mixture, const Matrix& probability, int a,
               int b);

/// The mixture with its largest component cut across the middle. It needs at least one.
Mixture cut_in_two(const Sample& sample, const Mixture& mixture);

/// Gives the background a foothold, where outliers are allowed, and normalises the weights.
void open_background(const Options& options, Mixture& mixture);

}  // namespace lineclust
