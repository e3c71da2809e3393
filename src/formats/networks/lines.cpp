#include "formats/networks/lines.hpp"

#include <algorithm>
#include <charconv>

#include "model/describe.hpp"
#include "tauten/error.hpp"
#include "util/io/encoding.hpp"

namespace tauten::core::network_format {
namespace {

/// A common letter or mark in UTF-8. As Windows-1252 these pairs of bytes spell nothing.
bool has_some_utf8(std::string_view text) {
  constexpr std::string_view kLeads = "\xC2\xC3\xC4\xC5\xD0\xD1\xE2";
  return std::adjacent_find(text.begin(), text.end(), [&](char lead, char next) {
           return (next & 0xC0) == 0x80 && next != '\xA0' &&
                  kLeads.find(lead) != std::string_view::npos;
         }) != text.end();
}

std::size_t line_after(std::string_view text) {
  return 1 + static_cast<std::size_t>(std::count(text.begin(), text.end(), '\n'));
}

}  // namespace

std::string whole_text(Input& input, const ReadOptions& options) {
  std::string text;
  for (std::string_view chunk = input.next(); !chunk.empty(); chunk = input.next()) {
    text += chunk;
    // A link or a row takes up to some eight times the room of its text.
    if (text.size() > options.memory_limit / 8) {
      throw LimitError(input.name() + ": the text may take only an eighth of the memory limit");
    }
  }
  std::size_t kept = std::min(text.find('\r'), text.size());
  for (std::size_t k = kept; k < text.size(); ++k) {
    if (text[k] == '\r' && text[k + 1] == '\n') ++k;
    text[kept++] = text[k] == '\r' ? '\n' : text[k];
  }
  text.resize(kept);
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    throw InputError(input.name(), line_after({text.data(), zero}),
                     "a zero byte; this is not text");
  }
  const std::size_t valid = utf8_prefix(text);
  if (valid == text.size()) return text;
  const std::size_t line = line_after({text.data(), valid});
  if (has_some_utf8(text)) {
    throw InputError(input.name(), line,
                     "a byte is not UTF-8, though other parts are; save the file as UTF-8");
  }
  std::string western;
  if (!Decoder(kGuessedEncoding).append(text, western)) {
    throw InputError(input.name(), line_after(western),
                     "the text is not UTF-8, UTF-16 or Windows-1252; save the file as UTF-8");
  }
  if (options.warn) options.warn(InputError(input.name(), line, guessed_encoding_warning()).what());
  return western;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kNoBreak = "\xC2\xA0";
  const auto blank = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
  while (!text.empty() && (blank(text.front()) || text.starts_with(kNoBreak))) {
    text.remove_prefix(blank(text.front()) ? 1 : 2);
  }
  while (!text.empty() && (blank(text.back()) || text.ends_with(kNoBreak))) {
    text.remove_suffix(blank(text.back()) ? 1 : 2);
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c | 0x20) : c;
  return lower;
}

std::string in_quotes(std::string_view text) {
  return '\'' + on_one_line(text, 60) + '\'';
}

std::string_view take_before(std::string_view& text, std::string_view ends) {
  const std::string_view front =
      text.substr(0, ends.size() == 1 ? text.find(ends[0]) : text.find_first_of(ends));
  text.remove_prefix(std::min(front.size() + 1, text.size()));
  return front;
}

std::string_view take_word(std::string_view& text) {
  text = trimmed(text);
  return take_before(text, " \t");
}

std::string_view Lines::next() {
  if (stop_.stop_requested()) throw Interrupted{};
  while (!rest_.empty()) {
    ++number_;
    if (const std::string_view line = trimmed(take_before(rest_, "\n")); !line.empty()) return line;
  }
  return {};
}

void Lines::fail(const std::string& cause) const {
  throw InputError(file_, std::max(number_, 1U), cause);
}

std::uint64_t Lines::natural(std::string_view word, std::string_view what) const {
  std::uint64_t number = 0;
  const auto parsed = std::from_chars(word.data(), word.data() + word.size(), number);
  if (parsed.ec != std::errc() || parsed.ptr != word.data() + word.size()) {
    fail("expected " + std::string(what) + ", found " +
         (word.empty() ? "nothing" : in_quotes(word)));
  }
  return number;
}

}  // namespace tauten::core::network_format
