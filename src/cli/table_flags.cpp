#include "cli/table_flags.hpp"

#include <fmt/core.h>

#include <charconv>
#include <stdexcept>

#include "util/cores.hpp"

namespace tauten::core::cli {
namespace {

using Kind = detail::Option::Kind;

constexpr std::uint64_t kMostThreads = 1024;

/// CLI11's own conversion would read 010 as octal and -1 as a huge number.
std::uint64_t whole_number(std::string_view flag, std::string_view text) {
  std::uint64_t number = 0;
  const auto parsed = std::from_chars(text.data(), text.data() + text.size(), number);
  if (parsed.ec != std::errc() || parsed.ptr != text.data() + text.size()) {
    throw std::invalid_argument(
        fmt::format("{} takes a whole number below 2^64, not '{}'", flag, text));
  }
  return number;
}

std::uint64_t byte_count(const std::string& text) {
  std::uint64_t number = 0;
  const auto parsed = std::from_chars(text.data(), text.data() + text.size(), number);
  const std::string unit = CLI::detail::to_lower(parsed.ptr);
  unsigned shift = 0;
  for (const std::string prefix : {"", "k", "m", "g", "t"}) {
    const bool matches = unit == prefix || unit == prefix + "b" || unit == prefix + "ib";
    if (matches && parsed.ec == std::errc() && number != 0 && number << shift >> shift == number) {
      return number << shift;
    }
    shift += 10;
  }
  throw std::invalid_argument(
      fmt::format("--memory-limit takes a size such as 512M or 4G, not '{}'", text));
}

std::size_t thread_count(const std::string& text) {
  const std::uint64_t count = whole_number("-p", text);
  if (count > kMostThreads) {
    throw std::invalid_argument(fmt::format("-p takes at most {} threads", kMostThreads));
  }
  return threads_for(count);
}

double seconds(std::string_view flag, const std::string& text) {
  double number = 0;
  const auto parsed = std::from_chars(text.data(), text.data() + text.size(), number);
  if (parsed.ec != std::errc() || parsed.ptr != text.data() + text.size() || !(number > 0) ||
      number > 1e9) {
    throw std::invalid_argument(
        fmt::format("{} takes a positive number, up to 10^9, not '{}'", flag, text));
  }
  return number;
}

double fraction(std::string_view flag, const std::string& text) {
  double number = 0;
  const auto parsed = std::from_chars(text.data(), text.data() + text.size(), number);
  if (parsed.ec != std::errc() || parsed.ptr != text.data() + text.size() || !(number >= 0) ||
      number > 1) {
    throw std::invalid_argument(
        fmt::format("{} takes a fraction from 0 to 1, such as 0.01 for 1%, not '{}'", flag, text));
  }
  return number;
}

double amount(std::string_view flag, const std::string& text) {
  double number = 0;
  const auto parsed = std::from_chars(text.data(), text.data() + text.size(), number);
  if (parsed.ec != std::errc() || parsed.ptr != text.data() + text.size() || !(number >= 0))
    throw std::invalid_argument(fmt::format("{} takes a number, 0 or more, not '{}'", flag, text));
  return number;
}

std::optional<std::chrono::milliseconds> duration(std::string_view flag, const std::string& text) {
  // This is some 30 years; much more would overflow the clock.
  constexpr std::uint64_t kLongest = 1'000'000'000'000;
  // MiniZinc passes what flattening has left, which may be less than nothing.
  const bool spent = text.starts_with('-');
  const std::uint64_t limit = std::min(whole_number(flag, text.substr(spent ? 1 : 0)), kLongest);
  return limit == 0 ? std::nullopt : std::optional(std::chrono::milliseconds(spent ? 0 : limit));
}

template <class Value>
void read_value(const detail::Option& option, const std::string& text, Value& value) {
  const std::string_view flag = option.flags.substr(0, option.flags.find(','));
  if constexpr (std::same_as<Value, std::string>) {
    if (text.empty() || (text == "-" && option.name != "output"))
      throw std::invalid_argument(fmt::format("{} takes the name of a file", flag));
    value = text;
  } else if constexpr (std::same_as<Value, double>) {
    value = option.kind == Kind::fraction ? fraction(flag, text)
            : option.kind == Kind::amount ? amount(flag, text)
                                          : seconds(flag, text);
  } else if constexpr (std::same_as<Value, std::optional<std::chrono::milliseconds>>) {
    value = duration(flag, text);
  } else if (option.name == "seed" && text.starts_with('-')) {
    // MiniZinc passes seeds with a sign.
    value = 0 - whole_number(flag, text.substr(1));
  } else {
    value = option.kind == Kind::threads ? thread_count(text)
            : option.kind == Kind::bytes ? byte_count(text)
                                         : whole_number(flag, text);
  }
}

template <class Value>
void add_flag(CLI::App& command, const detail::Option& option, Value& value) {
  const std::string flags(option.flags);
  std::string help(option.help);
  if constexpr (std::same_as<Value, bool>) {
    if (flags.starts_with("--no-")) help = "Turn off: " + help;
    command.add_flag_callback(
        flags, [&value, on = !flags.starts_with("--no-")] { value = on; }, help);
  } else {
    if (option.name == "solution_limit") help += "; ignored when optimising";
    if (option.kind == Kind::threads) help += "; 0 is one a core";
    if constexpr (std::is_arithmetic_v<Value>) help += fmt::format(" [{}]", value);
    add_valued(command, flags, std::string(option.placeholder), help,
               [option, &value](const std::string& text) { read_value(option, text, value); });
  }
}

}  // namespace

CLI::Option* add_valued(CLI::App& command, const std::string& names, const std::string& value,
                        const std::string& help,
                        const std::function<void(const std::string&)>& take) {
  return command.add_option_function<std::string>(names, take, help)->type_name(value)->take_last();
}

void add_table_flags(CLI::App& command, detail::Option::Question question, SolverOptions& options) {
  detail::for_each_option([&](auto member, const detail::Option& option) {
    if ((option.questions & question) != 0 && !option.flags.empty())
      add_flag(command, option, member(options));
  });
  if (CLI::Option* checkpoint = command.get_option_no_throw("--checkpoint")) {
    for (const char* other : {"--checkpoint-seconds", "--resume"})
      command.get_option(other)->needs(checkpoint);
  }
}

}  // namespace tauten::core::cli
