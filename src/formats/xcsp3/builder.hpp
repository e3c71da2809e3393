// The model being read, with the memory it may take and the place that errors name.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <unordered_set>
#include <utility>

#include "formats/xcsp3/xml.hpp"
#include "model/expression_builder.hpp"

namespace tauten::core::xcsp3 {

/// What the allocator keeps beside a small block.
inline constexpr std::size_t kAllocationBytes = 16;

class Builder : public ExpressionBuilder {
 public:
  Builder(const std::string& file, const ReadOptions& options)
      : ExpressionBuilder(model), options_(options) {
    model.file = file;
  }

  Model model;

  /// The line of what is being read, and the index of the current written constraint.
  Source source;

  /// Accounts for memory before it is allocated. Also where a stop is noticed.
  void charge(Wide count, std::size_t size) final {
    if (count * size > static_cast<Wide>(allowance_)) return renew_allowance(count * size);
    allowance_ -= static_cast<std::uint64_t>(count * size);
  }

  /// For loops that charge nothing as they go.
  void notice_stop() const {
    if (options_.stop.stop_requested()) throw Interrupted{};
  }

  template <class Kind>
  void post(Kind body) {
    charge(1, sizeof(Constraint));
    Constraint& constraint = model.constraints.emplace_back();
    constraint.body.emplace<Kind>(std::move(body));
    constraint.source = source;
  }
  void require(Term predicate) { post(Intension{predicate}); }

  /// A copy, accounted for.
  Terms copy(std::span<const Term> terms);

  /// Holds all values that the terms can take. Everything, if one is an expression.
  IntSet reach(std::span<const Term> terms);
  [[nodiscard]] bool may_be_negative(Term term) const;
  [[nodiscard]] bool is_boolean(Term term) const;

  [[nodiscard]] const XmlElement& child(const XmlElement& parent, std::string_view tag) const;
  [[nodiscard]] bool flag(const XmlElement& element, std::string_view key, bool absent) const;
  [[nodiscard]] Int number(const XmlElement& element, std::string_view key, Int absent) const;

  /// The first of `count` indices, all representable: the attribute's value, or 0.
  [[nodiscard]] Int first_index(const XmlElement& element, std::size_t count,
                                std::string_view key = "startIndex") const;
  void expect_size(const XmlElement& element, std::size_t size, std::size_t wanted) const;

  /// Refuses each attribute, child and text that no one asked for. Records the ids.
  void finish(const XmlElement& element);
  void add_id(const XmlElement& element, const std::string& id);

  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void refuse(const std::string& cause) const final;
  [[noreturn]] void limit(const std::string& cause) const final;
  [[noreturn]] void refuse_child(std::string_view parent, const XmlElement& element) const;
  [[noreturn]] void refuse_attribute(const XmlElement& element, std::string_view key) const;

 private:
  void renew_allowance(Wide bytes);

  const ReadOptions& options_;

  // Memory is granted a megabyte ahead, which keeps the common path of charge short.
  std::uint64_t granted_ = 0;
  std::uint64_t allowance_ = 0;
  std::unordered_set<std::string> ids_;
};

}  // namespace tauten::core::xcsp3
