#include "core/model/model.h"

#include "core/model/generalised_type.h"
#include "core/model/known_errors.h"
#include "core/model/odds.h"

namespace lineclust {
namespace {

void archive_frame(Archive& archive, Frame& frame) {
  archive.field("centre", frame.centre, Archive::kAsSaved);
  const Index p = frame.centre.size();
  archive.field("scale", frame.scale, p, Archive::kPositive);
  archive.field("low", frame.low, Archive::kAsSaved);
  const Index kept = frame.low.size();
  require(kept >= 2 && kept <= p, "low");
  archive.field("high", frame.high, kept);
  require((frame.high.array() > frame.low.array()).all(), "high");
  archive.field("rest", frame.rest, p - kept, Archive::kPositive);
  archive.field("metric", frame.metric, kept, kept);
  archive.field("inverse_metric", frame.inverse_metric, kept, kept);
  archive.number("regression", frame.regression);
  Index turned = frame.axes.rows();
  archive.number("turned", turned, Archive::kNotNegative);
  require(turned == 0 || (turned > kept && turned <= p), "turned");
  archive.field("axes", frame.axes, turned, turned);
  archive.optional("family", frame.family);
  require(frame.family.size() == 0 || (frame.regression && kept == p), "family");
  archive.optional("direction", frame.direction);
  require(frame.direction.size() == 0 || frame.direction.size() == p, "direction");
  archive.optional("shared", frame.shared, Archive::kNotNegative);
  require(frame.shared.size() == 0 || frame.shared.size() == kept - 1, "shared");
  if (frame.effects > 0 || archive.has("effects")) {
    archive.number("effects", frame.effects, Archive::kPositive);
    require(frame.regression && frame.effects > 0 && kept == p, "effects");
    archive.field("random_slopes", frame.random_slopes, kept, frame.effects - 1);
  }
  archive.optional("covariate_centre", frame.covariate_centre);
  archive.optional("covariate_scale", frame.covariate_scale, Archive::kPositive);
  require(frame.covariate_scale.size() == frame.covariate_centre.size(), "covariate_scale");
}

void archive_components(Archive& archive, const std::string& name, Index p, OlderKind older,
                        Components& components) {
  std::vector<Record>& records = archive.list(name, components.size());
  for (std::size_t j = 0; j < records.size(); ++j) {
    if (archive.reading()) {
      components.push_back(records[j].kind == Line().kind() ? std::make_shared<Line>()
                                                            : older(records[j].kind));
    }
    records[j].kind = components[j]->kind();
    Archive part(records[j], archive.reading());
    components[j]->archive(part, p);
  }
}

/// Checks a line against the frame, and gives it the frame's family. It is null in older formats.
void match_with(const Frame& frame, Line* line) {
  if (line == nullptr) return require(frame.effects + frame.family.size() == 0, "effects");
  require(line->lift.size() == 0 || line->lift.rows() == frame.used() - frame.kept(), "lift");
  require(line->effects.rows() == frame.effects && line->effects.cols() == frame.effects,
          "effects");
  require(line->has_ends() != frame.regression, "regression");
  if (frame.family.size() > 0) line->type = &generalised_type(frame.family);
}

void archive_model(Archive& archive, OlderKind older, Model& model) {
  Frame frame = archive.reading() ? Frame() : *model.frame;
  archive_frame(archive, frame);
  archive_components(archive, "pieces", frame.kept(), older, model.components);
  const auto size = static_cast<Index>(model.components.size());
  archive.number("background", model.background, Archive::kNotNegative);
  require(size > 0 || model.background > 0, "background");
  Vector line_of = model.line_of.cast<double>();
  archive.field("line_of", line_of, size, Archive::kNotNegative);
  require((line_of.array() <= size).all(), "line_of");
  model.line_of = line_of.cast<int>();
  if (archive.reading()) archive_components(archive, "lines", frame.used(), older, model.lines);
  const bool listed = model.k() > 0;
  for (Index j = 0; j < size; ++j) {
    if (!listed && model.line_of[j] > 0) model.lines.push_back(model.components[j]);
    require(model.line_of[j] == 0 || model.line_of[j] == model.k() ||
                (listed && model.line_of[j] < model.k()),
            "line_of");
    match_with(frame, dynamic_cast<Line*>(model.components[j].get()));
    const Index terms = frame.covariate_centre.size();
    require(
        model.components[j]->odds.size() == (terms > 0 && model.line_of[j] > 0 ? terms + 1 : 0) &&
            (terms + frame.effects == 0 || !archive.reading() || !listed),
        "odds");
  }
  if (model.gross > 0 || archive.has("gross"))
    archive.number("gross", model.gross, Archive::kPositive);
  Constraint& constraint = model.constraint;
  archive.field("point", constraint.point, Archive::kAsSaved);
  require(constraint.point.size() == 0 || constraint.point.size() == frame.used(), "point");
  archive.number("free_point", constraint.free_point);
  double parallel = constraint.parallel;
  archive.number("parallel", parallel, Archive::kNotNegative);
  constraint.parallel = parallel > 0;
  model.frame = std::make_shared<const Frame>(std::move(frame));
}

/// The index of a component, or their number for the background.
int draw_source(const Vector& cumulative, Random& random) {
  const double* end = cumulative.data() + cumulative.size() - 1;
  return static_cast<int>(std::upper_bound(cumulative.data(), end, random.uniform() * *end) -
                          cumulative.data());
}

/// The running sum of the masses of the components and the background, at one row's covariates.
Vector cumulative_masses(const Model& model, const Matrix& covariates, Index row) {
  const std::vector<const Component*> components = pointers_to(model.components);
  const Matrix factors =
      covariates.size() > 0 ? log_mass_factors(covariates.row(row), components) : Matrix();
  Vector masses = Vector::Constant(model.line_of.size() + 1, model.background);
  for (Index j = 0; j + 1 < masses.size(); ++j)
    masses[j] = components[j]->mass * (factors.size() > 0 ? std::exp(factors(j)) : 1);
  std::partial_sum(masses.data(), masses.data() + masses.size(), masses.data());
  return masses;
}

/// Replaces a standard point by a draw from a component, or with none from the background.
void draw_point(const Frame& frame, const Component* source, const Vector& effects, Random& random,
                Vector& point) {
  const Index last = frame.kept() - 1;
  if (source == nullptr) {
    for (Index c = frame.regression ? last : 0; c <= last; ++c)
      point[c] = frame.low[c] + random.uniform() * (frame.high[c] - frame.low[c]);
    return;
  }
  point = frame.metric * point;
  source->draw(random, point);
  if (effects.size() > 0) point[last] += effect_terms(point.transpose(), frame).row(0).dot(effects);
  point = frame.inverse_metric * point;
}

}  // namespace

Model to_model(const Mixture& mixture, std::shared_ptr<const Frame> frame) {
  double total = mixture.background.mass;
  for (const Line& line : mixture.lines) total += line.mass;
  Model model{std::move(frame),       {}, mixture.background.mass / total,
              Labels(mixture.size()), {}, mixture.constraint};
  // Student's t goes so far in one row of 750.
  constexpr double kGross = 8;
  model.gross = model.background > 0 ? kGross : 0;
  for (int j = 0; j < mixture.size(); ++j) {
    model.components.push_back(std::make_shared<Line>(mixture.lines[j]));
    model.components[j]->mass /= total;
    if (!mixture.lines[j].clutter) model.lines.push_back(model.components[j]);
    model.line_of[j] = mixture.lines[j].clutter ? 0 : model.k();
  }
  return model;
}

std::vector<const Component*> pointers_to(const Components& components) {
  std::vector<const Component*> pointers;
  pointers.reserve(components.size());
  for (const auto& component : components) pointers.push_back(component.get());
  return pointers;
}

Record save(Model model) {
  Record record;
  Archive archive(record, false);
  archive_model(archive, nullptr, model);
  return record;
}

Model load(Record record, OlderKind older) {
  Model model;
  Archive archive(record, true);
  archive_model(archive, older, model);
  return model;
}

Matrix draw_points(const Model& model, const Table& table, Random& random,
                   Eigen::Ref<Labels> labels) {
  const Frame& frame = *model.frame;
  const auto size = static_cast<int>(model.components.size());
  const Index kept = frame.kept(), first = frame.regression ? kept - 1 : 0;
  Vector cumulative, point(kept), effects(frame.effects);
  const std::vector<const Component*> components = pointers_to(model.components);
  const Matrix covariates = standard_covariates(table, frame);
  Matrix standard = frame.to_standard(table.points);
  int source = 0;
  for (Index i = 0; i < table.size(); ++i) {
    if (table.group_start(i) == i) {
      if (i == 0 || covariates.size() > 0) cumulative = cumulative_masses(model, covariates, i);
      source = draw_source(cumulative, random);
      for (Index a = 0; a < effects.size(); ++a) effects[a] = random.normal();
      if (source < size && effects.size() > 0)
        effects = dynamic_cast<const Line&>(*components[source]).effects * effects;
    }
    labels[i] = source < size ? model.line_of[source] : 0;
    point = standard.row(i).head(kept);
    draw_point(frame, source < size ? components[source] : nullptr, effects, random, point);
    standard.row(i).head(kept) = point;
    for (Index c = 0; c < frame.rest.size(); ++c)
      standard(i, kept + c) = frame.rest[c] * random.normal();
  }
  Matrix points = frame.from_standard(standard);
  points.leftCols(first) = table.points.leftCols(first);
  add_errors(table, random, points);
  if (frame.family.size() > 0) {
    Vector noise(model.k() + 1);
    for (int j = 0; j < model.k(); ++j) noise[j + 1] = model.lines[j]->outline(frame).sigma;
    draw_responses(table, frame, labels.unaryExpr([&](int j) { return noise[j]; }), random, points);
  }
  return points;
}

int count_parameters(const Model& model, bool outliers) {
  const Frame& frame = *model.frame;
  const Index kept = frame.kept(), turned = frame.used() - kept;
  Index sum = model.line_of.size() - 1 + 2 * (frame.centre.size() - frame.used());
  if (turned > 0) sum += (kept + 1) * turned + 1;
  if (outliers) sum += 1 + 2 * (frame.regression ? 1 : kept);
  Index dim = kept;
  for (const auto& component : model.components) {
    sum += component->parameters();
    dim = std::min(dim, component->dim());
  }
  // In older formats the metric is the shape of the noise, of which a hyperplane has none.
  if (dim + 1 < kept && (frame.metric.array() != 0 && frame.metric.array().abs() != 1).any())
    sum += ((frame.metric.array() != 0).count() + kept) / 2 - 1;
  // A common point has no more freedom than the lines lose to it.
  if (model.constraint.free_point) sum += std::min(kept, model.k() * (kept - dim));
  const Index turning = frame.shared.size() > 0 ? (frame.shared.array() > 0).count()
                                                : dim - (frame.direction.size() > 0);
  if (model.constraint.parallel) sum += turning * (kept - dim);
  sum += std::max(model.k() - 1, 0) * frame.covariate_centre.size();
  return static_cast<int>(sum);
}

}  // namespace lineclust
