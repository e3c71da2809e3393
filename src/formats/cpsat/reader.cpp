// This file tells the two encodings apart, has protobuf parse them, and words its errors.
#include "formats/cpsat/reader.hpp"

#include <fmt/core.h>
#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/io/tokenizer.h>
#include <google/protobuf/text_format.h>

#include <algorithm>
#include <array>
#include <limits>

#include "formats/cpsat/translator.hpp"
#include "formats/networks/lines.hpp"
#include "tauten/error.hpp"

namespace tauten::core {
namespace cpsat {
namespace {

namespace protobuf = google::protobuf;

/// These are the tags of a model's name, of a variable and of a constraint.
constexpr char kNameTag = 0x0A;
constexpr char kVariableTag = 0x12;
constexpr char kConstraintTag = 0x1A;

protobuf::io::CodedInputStream stream_of(std::string_view bytes) {
  return protobuf::io::CodedInputStream(reinterpret_cast<const std::uint8_t*>(bytes.data()),
                                        static_cast<int>(bytes.size()));
}

bool opens_like_binary(std::string_view head) {
  if (head.starts_with(kNameTag)) {
    protobuf::io::CodedInputStream in = stream_of(head.substr(1));
    int length = 0;
    if (!in.ReadVarintSizeAsInt(&length) || !in.Skip(length)) return false;
    head.remove_prefix(1 + static_cast<std::size_t>(in.CurrentPosition()));
  }
  return head.size() > 1 && (head[0] == kVariableTag || head[0] == kConstraintTag);
}

bool has_control_characters(std::string_view head) {
  return std::any_of(head.begin(), head.end(), [](unsigned char c) {
    return c < ' ' && c != '\t' && c != '\r' && c != '\n' && c != '\f';
  });
}

bool opens_like_text(std::string_view head) {
  const auto skip = [&](std::string_view characters) {
    head.remove_prefix(std::min(head.find_first_not_of(characters), head.size()));
  };
  for (skip(" \t\r\n"); head.starts_with('#'); skip(" \t\r\n"))
    network_format::take_before(head, "\r\n");
  const std::string field(head.substr(0, head.find_first_of(" \t\r\n:{<")));
  head.remove_prefix(field.size());
  skip(" \t\r\n:");
  const std::string_view openings = field == "name" ? "\"'" : "{<[";
  // The descriptor is built on first use, which a file of another format should not pay for.
  return !field.empty() && !head.empty() && openings.find(head[0]) != std::string_view::npos &&
         proto::CpModelProto::descriptor()->FindFieldByName(field) != nullptr;
}

/// Walks the fields of a file that does not parse, to say which is at fault.
std::string damage_in(std::string_view bytes) {
  protobuf::io::CodedInputStream in = stream_of(bytes);
  std::array<std::size_t, 2> counts{};
  for (proto::CpModelProto part;;) {
    const int start = in.CurrentPosition();
    const std::uint32_t tag = in.ReadTag();
    const bool is_listed = tag == kVariableTag || tag == kConstraintTag;
    const auto* field =
        proto::CpModelProto::descriptor()->FindFieldByNumber(static_cast<int>(tag >> 3));
    const std::string what =
        is_listed          ? fmt::format("{} {}", tag == kVariableTag ? "variable" : "constraint",
                                         counts.at(tag == kVariableTag ? 0 : 1)++)
        : field != nullptr ? "the field " + field->name()
                           : "the data";
    const std::string place = fmt::format("{} at byte {}", what, start);
    const bool has_length = field != nullptr && (tag & 7) == 2;
    int length = 0;
    if (has_length && (!in.ReadVarintSizeAsInt(&length) || !in.Skip(length)))
      return "the file is truncated: it ends within " + place;
    if (!has_length || !part.ParseFromArray(bytes.data() + start, in.CurrentPosition() - start))
      return place + " is no valid part of a CP-SAT model";
  }
}

void parse_binary(Input& input, const ReadOptions& options, proto::CpModelProto& message) {
  const std::uint64_t limit =
      std::min<std::uint64_t>(options.memory_limit / 8, std::numeric_limits<int>::max());
  std::string bytes;
  for (std::string_view chunk = input.next(); !chunk.empty(); chunk = input.next()) {
    bytes += chunk;
    if (bytes.size() > limit) {
      throw LimitError(input.name() +
                       ": the file may take only an eighth of the memory limit, and under 2 GiB");
    }
  }
  if (!message.ParseFromString(bytes)) throw InputError(input.name(), 0, damage_in(bytes));
}

class FirstError final : public protobuf::io::ErrorCollector {
 public:
  void AddError(int line, int /*column*/, const std::string& message) override {
    if (!cause_.empty()) return;
    line_ = static_cast<std::size_t>(std::max(line, 0)) + 1;
    cause_ = message;
  }

  [[noreturn]] void raise(const std::string& file) const {
    constexpr std::string_view kUnknown = "has no field named ";
    if (const auto at = cause_.find(kUnknown); at != std::string::npos) {
      const std::string name = cause_.substr(at + kUnknown.size());
      throw UnsupportedError(file, line_,
                             "the field " + name.substr(0, name.rfind('.')) + " is not supported");
    }
    throw InputError(file, line_, on_one_line(cause_.empty() ? "the text is too long" : cause_));
  }

 private:
  std::size_t line_ = 0;
  std::string cause_;
};

/// Notes where each message at the top level of a valid text opens. Protobuf's own record of places
/// covers every field, and would double the time and the memory.
Lines lines_in(std::string_view text) {
  Lines lines;
  std::vector<std::uint32_t>* own = nullptr;
  std::uint32_t line = 1;
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '\n') {
      ++line;
    } else if (c == '#') {
      at = std::min(text.find('\n', at), text.size()) - 1;
    } else if (c == '"' || c == '\'') {
      for (++at; at < text.size() && text[at] != c;) at += text[at] == '\\' ? 2 : 1;
    } else if (c == '{' || c == '<') {
      if (depth++ == 0 && own != nullptr) own->push_back(line);
    } else if (c == '}' || c == '>') {
      --depth;
    } else if (depth == 0 && c >= 'a' && c <= 'z') {
      const std::string name(text.substr(at, text.find_first_of(" \t\r\n:{<#,]", at) - at));
      at += name.size() - 1;
      const auto* field = proto::CpModelProto::descriptor()->FindFieldByName(name);
      if (field == nullptr) continue;
      own = &lines[field->number()];
      if (field->message_type() == nullptr) own->push_back(line);
    }
  }
  return lines;
}

Lines parse_text(Input& input, const ReadOptions& options, proto::CpModelProto& message) {
  const std::string text = network_format::whole_text(input, options);
  FirstError error;
  protobuf::TextFormat::Parser parser;
  parser.RecordErrorsTo(&error);
  if (!parser.ParseFromString(text, &message)) error.raise(input.name());
  return lines_in(text);
}

}  // namespace
}  // namespace cpsat

bool looks_like_cpsat(std::string_view head) {
  return cpsat::opens_like_binary(head) || cpsat::opens_like_text(head);
}

Model read_cpsat(Input& input, const std::string& name, const ReadOptions& options) {
  google::protobuf::ArenaOptions large_blocks;
  large_blocks.max_block_size = std::size_t{1} << 22;
  google::protobuf::Arena arena(large_blocks);
  auto& message = *google::protobuf::Arena::CreateMessage<cpsat::proto::CpModelProto>(&arena);
  const std::string_view head = input.peek();
  cpsat::Lines lines;
  if (cpsat::opens_like_binary(head) ||
      (!cpsat::opens_like_text(head) && cpsat::has_control_characters(head))) {
    cpsat::parse_binary(input, options, message);
  } else {
    lines = cpsat::parse_text(input, options, message);
  }
  return cpsat::Translator(message, std::move(lines), name, options).run();
}

}  // namespace tauten::core
