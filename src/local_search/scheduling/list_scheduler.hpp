// The list scheduler is the serial schedule generation scheme: it takes the points in the order of
// a list, and puts each as early as its predecessors, its calendars and its resources allow.
#pragma once

#include "local_search/metaheuristic.hpp"
#include "local_search/scheduling/profile.hpp"
#include "presolve/structure/schedule.hpp"

namespace tauten::core::local_search {

using structure::ChoiceId;
using structure::kNone;
using structure::kVoid;
using structure::Option;
using structure::PointId;
using structure::Schedule;

struct Plan {
  /// These are the listed points, each after its predecessors.
  std::vector<PointId> list;
  std::vector<Option> options;
  std::vector<Int> times;
  Score score;
};

class ListScheduler {
 public:
  /// A link is an arc as one of its ends sees it.
  struct Link {
    PointId other;
    Int gap;
  };

  /// A load is a use under the present options. Its resource is a machine or a profile.
  struct Load {
    std::uint32_t resource;
    std::uint32_t kind;
    Int offset;
    Int length;
    Word demand;
    enum class On : std::uint8_t { machine, profile, stock } on;
  };

  /// In mirrored time, all times are negated and each point is put as late as it can be before
  /// time 0. Calendars, stocks and fixed tasks do not count there. The schedule must outlive this.
  ListScheduler(const Schedule& schedule, bool mirrored);

  void set_option(ChoiceId choice, Option option);
  void set_options(std::span<const Option> options);
  [[nodiscard]] const std::vector<Option>& options() const { return options_; }

  /// These make a schedule step by step. `earliest` returns Profile::kNever if a stock is short.
  void begin();
  Int earliest(PointId point, Int floor);
  void place(PointId point, Int time);
  Score finish();

  /// Makes the schedule of a whole list.
  Score schedule(std::span<const PointId> list);

  /// Goes back to where a plan was before the point at `place`. The steps that follow give the
  /// right times, but no score. There must be no profiles.
  void resume(const Plan& plan, std::size_t place);

  /// Sorts a list that has these times by the starts of its tasks, as far as precedences allow.
  void sort_by_start(std::vector<PointId>& list, std::span<const Int> times);

  /// Returns the set-up times that the point would need if it were placed next.
  [[nodiscard]] Int setup_before(PointId point) const;

  /// Returns for how long tasks and set-ups keep the machines busy, in all.
  [[nodiscard]] Int busy_time() const { return busy_time_; }

  [[nodiscard]] const std::vector<Int>& times() const { return times_; }

  /// Returns the point that held this one back, or kNone.
  [[nodiscard]] PointId cause(PointId point) const { return causes_[point]; }

  /// These are the points that missed their deadlines, or found no room.
  [[nodiscard]] const std::vector<PointId>& late() const { return late_; }

  [[nodiscard]] std::span<const Link> links_into(PointId point) const {
    return std::span(links_).subspan(first_link_[point],
                                     first_link_[point + 1] - first_link_[point]);
  }
  [[nodiscard]] std::span<const Load> loads_of(PointId point) const {
    return std::span(loads_).subspan(slots_[point].first_load, slots_[point].loads);
  }

  /// Returns the choices that the point's uses and calendars depend on.
  [[nodiscard]] std::span<const ChoiceId> choices_of(PointId point) const {
    return choices_of_[point];
  }

  /// Returns the points whose uses, calendars or links depend on the choice.
  [[nodiscard]] std::span<const PointId> dependents_of(ChoiceId choice) const {
    return dependents_[choice];
  }
  [[nodiscard]] Range window(PointId point) const { return slots_[point].window; }
  [[nodiscard]] bool has_holes(PointId point) const { return slots_[point].has_holes; }
  [[nodiscard]] double option_cost() const { return option_cost_; }
  [[nodiscard]] bool has_profiles() const { return !profiles_.empty(); }
  [[nodiscard]] Int mean_length() const { return mean_length_; }

  /// Returns the deterministic time since the last call.
  Ticks take_ticks() { return 4 * std::exchange(work_, 0); }

  structure::SideConstraints::Scratch side;

 private:
  struct Slot {
    Range window;
    std::uint32_t first_load = 0;
    std::uint32_t loads = 0;
    Range open{};  // the range of its times in which it last was; it is likely to stay there
    bool has_holes = false;
    bool is_too_tall = false;
  };

  struct Booking {
    Int end;
    std::uint32_t kind;
    PointId point;
  };

  /// This says where a resource is kept.
  struct Home {
    Load::On on;
    std::uint32_t index;
    unsigned shift = 0;
  };

  struct Machine {
    const Int* setups = nullptr;
    std::size_t kinds = 0;
    Int reach = 0;  // tasks that end so long before the last one may still need a set-up
    std::vector<Booking> bookings;
  };

  void house_resources();
  void refresh(PointId point);
  std::optional<Load> load_of(const Schedule::Use& use, bool& is_too_tall) const;
  Int after_bookings(const Load& load, PointId& cause) const;
  Int next_open(PointId point, Int time);

  const Schedule& schedule_;
  const bool mirrored_;
  std::vector<Option> options_;
  Buckets<std::uint32_t> arcs_of_;  // these three are by point; the last key is for fixed tasks
  Buckets<std::uint32_t> uses_of_;
  Buckets<std::uint32_t> calendars_of_;
  Buckets<ChoiceId> choices_of_;
  Buckets<PointId> dependents_;
  std::vector<std::uint32_t> first_link_;
  std::vector<Link> links_;
  std::vector<Slot> slots_;
  std::vector<Load> loads_;
  std::vector<Home> homes_;
  std::vector<Machine> machines_;
  std::vector<Profile> profiles_;
  std::vector<PointId> weighted_;
  Int mean_length_ = 1;
  double option_cost_ = 0;

  std::vector<Int> times_;
  std::vector<PointId> causes_;
  std::vector<PointId> late_;
  std::vector<std::pair<Int, std::uint32_t>> keyed_;
  std::vector<Int> keys_;
  Int busy_time_ = 0;
  double violation_ = 0;
  std::size_t work_ = 0;
};

}  // namespace tauten::core::local_search
