// Which vector instructions the hot loops use. No result depends on the choice.
#pragma once

#include <atomic>
#include <cstdint>
#include <string>
#include <vector>

#include "core/support/lanes.h"

namespace lineclust {

enum class InstructionSet : std::uint8_t { kPortable, kAvx2, kAvx512 };

/// The sets that this processor runs, fastest last.
std::vector<InstructionSet> available_instruction_sets();
std::string name_of(InstructionSet set);

/// The widest set that a loop may use: one of those available, and at first the fastest. It is the
/// process's, since the loops lie too deep to be handed it.
extern std::atomic<InstructionSet> chosen_instructions;

inline bool may_use(InstructionSet set) {
  return chosen_instructions.load(std::memory_order_relaxed) >= set;
}

}  // namespace lineclust
