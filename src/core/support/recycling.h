// A search makes and drops millions of short arrays, which would keep malloc() busy for a fifth of
// the time. So a thread that works for an Executor keeps the blocks that it frees, by size.
#pragma once

#include <cstring>

#include "core/support/eigen.h"

namespace lineclust {

/// While one lives, its thread keeps blocks. Every block is malloc()'s, so any thread may free it.
class Recycling {
 public:
  Recycling() { shelves_.room = kRoom; }
  Recycling(const Recycling&) = delete;
  Recycling& operator=(const Recycling&) = delete;

  ~Recycling() {
    for (void*& top : shelves_.tops) {
      while (top != nullptr) Eigen::internal::aligned_free(pop(top));
    }
    shelves_.room = 0;
  }

  __attribute__((noinline)) static void* take(std::size_t bytes) {
    if (bytes > size_on(kShelves - 1)) return Eigen::internal::aligned_malloc(bytes);
    Shelves& own = shelves_;
    const int shelf = shelf_for(bytes);
    if (own.tops[shelf] == nullptr) return Eigen::internal::aligned_malloc(size_on(shelf));
    own.room += size_on(shelf);
    return pop(own.tops[shelf]);
  }

  __attribute__((noinline)) static void give(void* block, std::size_t bytes) {
    Shelves& own = shelves_;
    const int shelf = shelf_for(bytes);
    if (shelf >= kShelves || own.room < size_on(shelf)) return Eigen::internal::aligned_free(block);
    own.room -= size_on(shelf);
    std::memcpy(block, static_cast<void*>(&own.tops[shelf]), sizeof(void*));
    own.tops[shelf] = block;
  }

 private:
  static constexpr int kShelves = 15;
  // The address sanitizer must see every block freed.
#ifdef __SANITIZE_ADDRESS__
  static constexpr std::size_t kRoom = 0;
#else
  static constexpr std::size_t kRoom = std::size_t{1} << 23;
#endif

  /// Each kept block starts with the address of the one below it.
  struct Shelves {
    void* tops[kShelves];
    std::size_t room;
  };
  static inline thread_local Shelves shelves_{};

  static constexpr std::size_t size_on(int shelf) { return std::size_t{32} << shelf; }
  static int shelf_for(std::size_t bytes) { return 59 - __builtin_clzll((bytes - 1) | 31); }

  static void* pop(void*& top) {
    void* block = top;
    std::memcpy(static_cast<void*>(&top), block, sizeof(void*));
    return block;
  }
};

/// For a std::vector of numbers.
template <typename T>
struct Recycled {
  using value_type = T;

  Recycled() = default;
  template <typename Other>
  explicit Recycled(const Recycled<Other>&) {}

  T* allocate(std::size_t size) {
    Eigen::internal::check_size_for_overflow<T>(size);
    return size > 0 ? static_cast<T*>(Recycling::take(size * sizeof(T))) : nullptr;
  }

  void deallocate(T* block, std::size_t size) {
    if (block != nullptr) Recycling::give(block, size * sizeof(T));
  }

  bool operator==(const Recycled&) const { return true; }
  bool operator!=(const Recycled&) const { return false; }
};

}  // namespace lineclust

// Eigen takes no allocator, but in these versions all its arrays go through three templates. Any
// other version keeps its own.
#if EIGEN_WORLD_VERSION == 3 && (EIGEN_MAJOR_VERSION == 3 || EIGEN_MAJOR_VERSION == 4)
namespace Eigen::internal {

template <>
inline double* conditional_aligned_new_auto<double, true>(std::size_t size) {
  return lineclust::Recycled<double>().allocate(size);
}

template <>
inline void conditional_aligned_delete_auto<double, true>(double* ptr, std::size_t size) {
  lineclust::Recycled<double>().deallocate(ptr, size);
}

template <>
inline double* conditional_aligned_realloc_new_auto<double, true>(double* pts, std::size_t new_size,
                                                                  std::size_t old_size) {
  double* moved = conditional_aligned_new_auto<double, true>(new_size);
  std::copy_n(pts, std::min(new_size, old_size), moved);
  conditional_aligned_delete_auto<double, true>(pts, old_size);
  return moved;
}

}  // namespace Eigen::internal
#endif
