// A model as named arrays, which is how it is saved. Every value is checked on the way back.
#pragma once

#include <cmath>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/support/types.h"

namespace lineclust {

struct Record {
  std::string kind;
  std::map<std::string, Matrix> arrays;
  std::map<std::string, std::vector<Record>> lists;
};

inline void require(bool condition, const std::string& field) {
  if (!condition) throw std::invalid_argument("the fit is damaged at `" + field + "`");
}

/// Copies fields to a record or from it, so that a class lists its fields once for both ways.
class Archive {
 public:
  enum Range { kAny, kFinite, kNotNegative, kPositive };
  /// As a size: whatever the record has.
  static constexpr Index kAsSaved = -1;

  Archive(Record& record, bool reading) : record_(record), reading_(reading) {}

  bool reading() const { return reading_; }
  bool has(const std::string& name) const { return record_.arrays.count(name) > 0; }
  Record& record() { return record_; }

  void field(const std::string& name, Matrix& value, Index rows, Index columns,
             Range range = kFinite) {
    if (!reading_) {
      record_.arrays[name] = value;
      return;
    }
    require(has(name), name);
    const Matrix& saved = record_.arrays[name];
    if (rows == kAsSaved) rows = saved.size() / std::max<Index>(columns, 1);
    const auto values = saved.array();
    require(saved.size() == rows * columns && !saved.hasNaN() &&
                (range == kAny || saved.allFinite()) &&
                (range != kNotNegative || (values >= 0).all()) &&
                (range != kPositive || (values > 0).all()),
            name);
    value = Eigen::Map<const Matrix>(saved.data(), rows, columns);
  }

  void field(const std::string& name, Vector& value, Index size, Range range = kFinite) {
    Matrix column = value;
    field(name, column, size, 1, range);
    value = column;
  }

  void field(const std::string& name, std::vector<double>& value) {
    Vector column = Eigen::Map<const Vector>(value.data(), static_cast<Index>(value.size()));
    field(name, column, kAsSaved);
    value.assign(column.data(), column.data() + column.size());
  }

  /// A field that is left out when it is empty.
  void optional(const std::string& name, Vector& value, Range range = kFinite) {
    if (reading_ ? has(name) : value.size() > 0) field(name, value, kAsSaved, range);
  }

  /// The same for a matrix. One with no given number of `columns` is square.
  void optional(const std::string& name, Matrix& value, Index columns = kAsSaved) {
    if (!(reading_ ? has(name) : value.size() > 0)) return;
    if (columns == kAsSaved) columns = std::lround(std::sqrt(record_.arrays[name].size()));
    field(name, value, kAsSaved, columns);
  }

  template <typename Number>
  void number(const std::string& name, Number& value, Range range = kFinite) {
    Vector one = Vector::Constant(1, value);
    field(name, one, 1, range);
    require(std::is_floating_point_v<Number> || std::abs(one[0]) < 1e9, name);
    value = static_cast<Number>(one[0]);
  }

  /// The records of a list, of which there are `count` when writing.
  std::vector<Record>& list(const std::string& name, std::size_t count) {
    std::vector<Record>& records = record_.lists[name];
    if (!reading_) records.resize(count);
    return records;
  }

 private:
  Record& record_;
  bool reading_;
};

}  // namespace lineclust
