// The one list of the measures and amounts, for the core and for training/. A measure is free of
// units, is bounded, and has its group before the dot. Rename one whose meaning changes, so that
// the old weights are refused.
#include "core/score/measures.h"

namespace lineclust {
namespace {

/// No measure goes beyond this, or for a ratio beyond its exponential.
constexpr double kWidest = 7;
/// A floor under the noise that is lower than this is not that of any rounding.
constexpr double kFloatingPoint = 1e-6;

double log_ratio(double a, double b) { return bounded(std::log(a / b), -kWidest, kWidest); }
double log_share(double part, double all) { return std::max(log_ratio(part, all), -kWidest / 2); }
double log_size(double value) { return bounded(std::log1p(value), 0, kWidest); }
double root(double value) { return std::sqrt(bounded(value, 0, kWidest)); }
double log_dim(Index dim) { return std::log(std::min<double>(dim, kWidest)); }

/// The largest rounding step across a line, beside its noise.
double coarseness(const Line& line, const Frame& frame) {
  const auto steps = line.map.col(line.axes()).cwiseAbs().cwiseProduct(frame.resolution);
  return log_size((line.has_ends() ? steps.maxCoeff() : steps[line.dim()]) / line.blur());
}

bool has_stated_noise(const Sample& sample) {
  return sample.frame->states_noise() || sample.errors.size() > 0;
}

/// Each list calls add(name, value) for its entries, in order.
struct LineList {
  const Line& line;
  const Footprint& own;
  const Sample& sample;
  bool constrained;

  double scene(Index column) const {
    return std::sqrt(line.map.col(column).dot(sample.frame->covariance * line.map.col(column)));
  }

  double tails_gain() const { return line.tails < kInfinity ? line.tails_gain : 0; }

  double profile_gain() const {
    double sum = 0;
    for (const Profile& profile : line.profiles) sum += profile.gain;
    return sum;
  }

  template <typename Add>
  void measures(const Add& add) const {
    const double count = own.sums.count, blur = line.blur(), length = line.length();
    const bool stated = has_stated_noise(sample), rounded = !stated && line.least > kFloatingPoint;
    const auto axis = (own.to - own.from).cwiseAbs2();
    add("size.rows", log_size(count));
    add("size.share", log_share(count, sample.total));
    add("size.log_aspect", log_ratio(blur, length));
    add("size.aspect", root(blur / length));
    add("size.thickness", log_ratio(blur, scene(line.axes())));
    add("size.length", log_share(own.sd, scene(0)));
    add("freedoms.bend_gain", root(line.wander.gain / count));
    add("freedoms.bend", root(std::sqrt(line.wander.variance) / length));
    add("freedoms.growth_gain", root(line.growth.gain / count));
    add("freedoms.tails_gain", root(tails_gain() / count));
    add("freedoms.profile_gain", root(profile_gain() / count));
    add("spread.valley", root(own.valley));
    add("spread.gap_in_length", own.widest_gap / own.extent);
    add("spread.gap_in_noise", log_size(own.widest_gap / blur));
    add("spread.gap_in_rows", log_size(count * own.widest_gap / own.extent));
    add("spread.skewness", log_size(own.along.skewness));
    add("spread.peakedness", std::min(own.along.peakedness, kWidest));
    add("spread.regularity", own.regularity);
    add("spread.places", log_size(own.places));
    add("noise.skewness", log_size(own.across.skewness));
    add("noise.peakedness", std::min(own.across.peakedness, kWidest));
    add("noise.least_peaked", std::min(own.least_peaked, kWidest));
    add("noise.valley", root(own.layer_valley));
    add("noise.roughness", own.roughness);
    add("noise.log_roughness", log_ratio(own.roughness, 1));
    add("noise.flatness", log_size(line.flatness()));
    add("claims.doubt", own.doubt);
    add("claims.strays", own.strays);
    add("rounding.floor", rounded ? std::min(line.least / line.sigma, 1.0) : 0);
    add("rounding.exact", rounded && own.exact);
    add("rounding.coarseness", coarseness(line, *sample.frame));
    add("rounding.level", own.level);
    add("rounding.heaped", own.heaped);
    add("rounding.upright", axis.maxCoeff() / (axis.sum() + kTiny));
    add("kind.exact_column", line.pivot >= 0);
    add("kind.ends", line.has_ends());
    add("kind.codim", std::log(line.codim()));
    add("kind.dim", log_dim(line.dim()));
    add("kind.groups", log_size(own.rows_a_draw - 1));
    add("kind.constrained", constrained);
    add("kind.stated_noise", stated);
    add("kind.clutter", line.clutter);
  }

  template <typename Add>
  void amounts(const Add& add) const {
    const double count = own.sums.count;
    add("one", 1);
    add("rows", count);
    add("parameters", line.penalty(*sample.frame));
    add("bend_gain", line.wander.gain);
    add("profile_gain", profile_gain());
    add("noise_gain", line.growth.gain + tails_gain());
    add("flatness_gain", count * line.codim() * line.flatness());
    add("thinness_gain", count * line.codim() * std::log1p(scene(line.axes()) / line.blur()));
    add("shortness_gain", count * line.has_ends() * std::log1p(scene(0) / line.length()));
  }
};

struct PairList {
  const Relation& pair;
  const Sample& sample;

  double size() const { return pair.share * pair.large.own.sums.count; }

  template <typename Add>
  void measures(const Add& add) const {
    const Line &a = pair.large.line, &b = pair.small.line;
    const Footprint &of_a = pair.large.own, &of_b = pair.small.own;
    add("sizes.rows", log_size(size()));
    add("sizes.balance", log_ratio(pair.share, 1));
    add("sizes.share", log_share(pair.count, sample.total));
    add("sizes.large_aspect", log_ratio(a.blur(), a.length()));
    add("sizes.small_aspect", log_ratio(b.blur(), b.length()));
    add("sizes.noise_ratio", log_ratio(a.blur(), b.blur()));
    add("sizes.length_ratio", log_ratio(a.length(), b.length()));
    add("position.sine", root(pair.squared_sine));
    add("position.large_misfit", log_size(std::sqrt(pair.large.squares) / a.blur()));
    add("position.small_misfit", log_size(std::sqrt(pair.small.squares) / b.blur()));
    add("position.large_offset", log_size(std::sqrt(pair.large.offset) / pair.noise));
    add("position.small_offset", log_size(std::sqrt(pair.small.offset) / pair.noise));
    add("position.large_along", bounded(pair.large.along, 0, 1));
    add("position.small_along", bounded(pair.small.along, 0, 1));
    add("distance.apart", log_size(pair.apart));
    add("distance.in_noise", log_size(pair.distance / pair.noise));
    add("distance.in_length", pair.distance / pair.reach);
    add("distance.in_rows", log_size(pair.count * pair.distance / pair.reach));
    add("distance.large_end", pair.large.end);
    add("distance.small_end", pair.small.end);
    add("overlap.separation", log_size(pair.separation));
    add("overlap.unlikeness", log_size(pair.unlikeness));
    add("overlap.affinity", std::exp(-bounded(pair.unlikeness + pair.separation / 8, 0, kWidest)));
    add("overlap.large_doubt", root(of_a.doubt));
    add("overlap.small_doubt", root(of_b.doubt));
    add("overlap.large_level", of_a.level);
    add("overlap.small_level", of_b.level);
    add("kind.ends", a.has_ends());
    add("kind.codim", std::log(a.codim()));
    add("kind.dim", log_dim(a.dim()));
    add("kind.groups", log_size(of_a.rows_a_draw - 1));
    add("kind.constrained", a.anchors <= a.dim());
    add("kind.stated_noise", has_stated_noise(sample));
    add("kind.large_clutter", a.clutter);
    add("kind.small_clutter", b.clutter);
  }

  template <typename Add>
  void amounts(const Add& add) const {
    // The price fades out as they draw apart.
    const double thickening = std::max(pair.thickening, 0.0);
    const double fade =
        (1 - square(pair.distance / pair.reach)) * (1 - square(thickening / kUnrelated));
    add("one", fade);
    add("small_rows", fade * size());
    add("parting_gain", fade * pair.count * pair.large.line.codim() * thickening);
    add("rows", fade * pair.count);
  }
};

struct BackgroundList {
  const Background& background;
  const Sample& sample;

  double mass() const { return background.open ? background.mass : 0; }

  template <typename Add>
  void measures(const Add& add) const {
    add("size.rows", log_size(mass()));
    add("size.share", root(mass() / sample.total_draws));
    add("size.all_rows", log_size(sample.total_draws));
  }

  template <typename Add>
  void amounts(const Add& add) const {
    add("one", background.open);
    add("rows", mass());
    add("parameters", parameter_penalty(mass()));
  }
};

template <typename List>
Terms terms_of(const List& list, const Layout& layout) {
  Terms terms{Vector(layout.measures.size()), Vector(layout.amounts.size())};
  double* next = terms.measures.data();
  const auto add = [&](const char*, double value) { *next++ = value; };
  list.measures(add);
  next = terms.amounts.data();
  list.amounts(add);
  return terms;
}

template <typename List>
Layout layout_of(const char* name, const List& list) {
  Layout layout{name, {}, {}};
  list.measures([&](const char* own, double) { layout.measures.emplace_back(own); });
  list.amounts([&](const char* own, double) { layout.amounts.emplace_back(own); });
  return layout;
}

/// The names come from measuring a blank line.
std::vector<Layout> read_layouts() {
  const auto frame = std::make_shared<Frame>();
  frame->metric = frame->covariance = Matrix::Identity(2, 2);
  frame->resolution = Vector::Zero(2);
  Sample sample;
  sample.frame = frame;
  const Line line(*frame, 1);
  Footprint own;
  own.from = own.to = line.middle;
  const Relation pair{{line, own}, {line, own}};
  return {layout_of("line", LineList{line, own, sample, false}),
          layout_of("pair", PairList{pair, sample}),
          layout_of("background", BackgroundList{{}, sample})};
}

/// Fowler, Noll and Vo's FNV-1a, of the names with a space after each.
std::string hash_names() {
  std::uint32_t hash = 2166136261U;
  const auto add = [&](const std::string& name) {
    for (const char letter : name + " ")
      hash = (hash ^ static_cast<unsigned char>(letter)) * 16777619U;
  };
  for (const Layout& layout : layouts()) {
    add(layout.name);
    std::for_each(layout.measures.begin(), layout.measures.end(), add);
    std::for_each(layout.amounts.begin(), layout.amounts.end(), add);
  }
  return std::to_string(hash);
}

}  // namespace

const std::vector<Layout>& layouts() {
  static const std::vector<Layout> all = read_layouts();
  return all;
}

const std::string& hash_of_layouts() {
  static const std::string hash = hash_names();
  return hash;
}

Terms measure_line(const Line& line, const Footprint& footprint, const Sample& sample,
                   const Constraint& constraint) {
  return terms_of(LineList{line, footprint, sample, constraint.any()}, layouts()[0]);
}

Terms measure_pair(const Relation& relation, const Sample& sample) {
  return terms_of(PairList{relation, sample}, layouts()[1]);
}

Terms measure_background(const Background& background, const Sample& sample) {
  return terms_of(BackgroundList{background, sample}, layouts()[2]);
}

}  // namespace lineclust
