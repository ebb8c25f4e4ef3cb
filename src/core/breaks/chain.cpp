#include "core/breaks/chain.h"

namespace lineclust::breaks {

Chain::Chain(const Sites& sites, Vector values, Form form, Breaks breaks)
    : sites_(sites),
      values_(std::move(values)),
      form_(std::move(form)),
      breaks_(std::move(breaks)),
      own_(lines()),
      from_left_(lines()),
      from_right_(lines()) {
  from_left_[0].origin = sites_.at[0];
  from_left_[0].add(sites_.weights[0], 1, 0, values_[0]);
  for (Index line = 0; line < lines(); ++line) {
    own_[line] = own_cost(line);
    if (line + 1 < lines()) from_left_[line + 1] = across(line, line + 1);
  }
  pass_leftwards();
}

void Chain::pass_leftwards() {
  for (Index line = lines() - 1; line > 0; --line) from_right_[line - 1] = across(line, line - 1);
}

LineCost Chain::own_cost(Index line) const {
  const Index begin = first_site(line), end = first_site(line + 1);
  LineCost cost{sites_.at[begin]};
  for (Index site = begin + 1; site < end; ++site) cost.extend_right(term(site), sites_.at[site]);
  return cost;
}

/// What the line `from` and all beyond it cost at their best, as a function of its neighbour.
LineCost Chain::across(Index from, Index to) const {
  const bool rightwards = from < to;
  const Break& between = breaks_[std::min(from, to)];
  const auto [weight, link, value] = term(between.cut);
  const double near_x = sites_.at[between.cut - rightwards];
  const double far_x = sites_.at[between.cut - !rightwards];
  // The factors of the two lines in the one term that has both.
  const double near = rightwards ? -link : 1, far = rightwards ? 1 : -link;
  LineCost cost = own_[from].plus(rightwards ? from_left_[from] : from_right_[from]);
  cost.move_to(form_.joined ? between.at : near_x);

  if (!form_.joined) {
    const LevelCost own = cost.over_slope(form_.slope(from));
    const double precision = own.precision + weight * near * near + kTiny;
    const double linear = own.linear + weight * near * value;
    return {far_x,
            weight * far * far * own.precision / precision,
            0,
            0,
            weight * far * (value - near * linear / precision),
            0,
            own.explained + linear * linear / precision};
  }
  const double near_slope = near * (near_x - between.at), far_slope = far * (far_x - between.at);
  cost.add(weight, near + far, near_slope, value);
  const LevelCost own = cost.over_slope(form_.slope(from));
  const double pull = weight * far_slope;
  return {between.at,
          own.precision,
          pull * (near + far - own.lean * near_slope),
          pull * (far_slope - own.slope_variance * square(near_slope) * pull),
          own.linear,
          pull * (value - own.slope * near_slope),
          own.explained};
}

LevelCost Chain::whole_cost(Index line) const {
  return own_[line].plus(from_left_[line]).plus(from_right_[line]).over_slope(form_.slope(line));
}

/// The best line that starts where the one `before` ends. Solved for on its own it would be the
/// same, but rounding error could part the two.
Piece Chain::continued(const Piece& before, Index line) const {
  const auto [cut, at] = breaks_[line - 1];
  const auto [weight, link, value] = term(cut);
  LineCost cost = own_[line].plus(from_right_[line]);
  cost.move_to(at);
  cost.add(weight, 1, sites_.at[cut] - at, value + link * before.at(sites_.at[cut - 1]));
  return {at, before.at(at), cost.over_slope(form_.slope(line)).slope_at(before.at(at))};
}

std::vector<Piece> Chain::pieces() const {
  std::vector<Piece> result(lines());
  for (Index line = 0; line < lines(); ++line) {
    if (line > 0 && form_.joined) {
      result[line] = continued(result[line - 1], line);
      continue;
    }
    const LevelCost cost = whole_cost(line);
    result[line] = {own_[line].origin, cost.level(), cost.slope_at(cost.level())};
  }
  return result;
}

double Chain::explained() const {
  const LevelCost cost = whole_cost(0);
  return cost.explained + cost.linear * cost.level();
}

void Chain::list_cuts(Index first, Index last, Places places) const {
  constexpr Index kSteps = 64;
  const Index low = first_site(first) + form_.least, high = first_site(last + 1) - form_.least;
  const Index stride = places == Places::kAll ? 1 : std::max<Index>((high - low) / kSteps, 1);
  cuts_.clear();
  for (Index line = first, cut = low; line <= last; ++line) {
    const Index begin = first_site(line), end = first_site(line + 1);
    while (cut < end && cut <= high) {
      cuts_.push_back(cut);
      cut =
          cut < begin + stride ? cut + 1 : std::max(cut + 1, std::min(cut + stride, end - stride));
    }
  }
}

void Chain::gather_right(Index last) const {
  const double slope = form_.slope(last);
  right_.resize(cuts_.size());
  Index site = first_site(last + 1) - 1;
  LineCost cost = from_right_[last];
  cost.move_to(sites_.at[site]);
  for (std::size_t i = cuts_.size(); i-- > 0;) {
    for (; site > cuts_[i]; --site) cost.extend_left(term(site), sites_.at[site - 1]);
    right_[i] = cost.over_slope(slope);
  }
}

/// Its `gain` is all that the lines then explain.
Change Chain::best_split(Index first, Index last, Places places) const {
  Change best{first, last, {}};
  const Index last_cut = first_site(last + 1) - form_.least;
  const auto offer = [&](Index cut, double share, double explained) {
    if (!(explained > best.gain)) return;
    best.gain = explained;
    best.split = {cut, (1 - share) * sites_.at[cut - 1] + share * sites_.at[cut]};
  };
  scan(first, last, places, [&](Index cut, const Junction& junction) {
    // Lines that must meet explain no more than free ones.
    if (!(junction.explained() > best.gain)) return;
    if (!form_.joined) return offer(cut, 0.5, junction.explained());
    if (junction.lines_cross()) return offer(cut, junction.best_share(), junction.explained());
    // The other end of the gap is the start of the next.
    offer(cut, 0, junction.explained_joined(0));
    if (cut == last_cut) offer(cut, 1, junction.explained_joined(1));
  });
  return best;
}

Change Chain::best_change(Index first, Index last) const {
  Change best = best_split(first, last, Places::kSome);
  best.gain -= explained();
  return best;
}

void Chain::sweep(Places places) {
  for (Index line = 0; line + 1 < lines(); ++line) {
    const Change best = best_split(line, line + 1, places);
    if (best.gain > -kInfinity) breaks_[line] = best.split;
    own_[line] = own_cost(line);
    from_left_[line + 1] = across(line, line + 1);
  }
  own_.back() = own_cost(lines() - 1);
  pass_leftwards();
}

}  // namespace lineclust::breaks
