#include "util/io/input.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <lzma.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <vector>

#include "tauten/error.hpp"
#include "util/integer.hpp"
#include "util/io/chunks.hpp"
#include "util/io/encoding.hpp"

namespace tauten::core {
namespace {

using namespace std::string_view_literals;

class FileChunks final : public Chunks {
 public:
  FileChunks(const std::string& path, std::string name, std::stop_token stop)
      : name_(std::move(name)), stop_(std::move(stop)), owned_(path != "-") {
    // Without O_NONBLOCK, opening a named pipe would wait for its writer and ignore a stop request.
    if (owned_) descriptor_ = ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor_ < 0) fail("cannot open");
  }
  FileChunks(const FileChunks&) = delete;
  FileChunks& operator=(const FileChunks&) = delete;
  ~FileChunks() override {
    if (owned_) ::close(descriptor_);
  }

  std::string_view next() override {
    constexpr int kPatienceMilliseconds = 20;
    while (!ended_) {
      if (stop_.stop_requested()) throw Interrupted{};
      pollfd request{descriptor_, POLLIN, 0};
      const int ready = ::poll(&request, 1, kPatienceMilliseconds);
      if (ready == 0) continue;
      const ssize_t size = ready < 0 ? -1 : ::read(descriptor_, buffer_.data(), buffer_.size());
      if (size > 0) return {buffer_.data(), static_cast<std::size_t>(size)};
      ended_ = size == 0;
      if (size < 0 && errno != EINTR && errno != EAGAIN) fail("cannot read");
    }
    return {};
  }

 private:
  [[noreturn]] void fail(std::string_view action) const {
    const std::string reason = std::generic_category().message(errno);
    throw InputError(name_, 0, fmt::format("{}: {}", action, reason));
  }

  std::string name_;
  std::stop_token stop_;
  bool owned_;
  bool ended_ = false;
  int descriptor_ = STDIN_FILENO;
  std::vector<char> buffer_ = std::vector<char>(kChunkBytes);
};

class StringChunks final : public Chunks {
 public:
  StringChunks(std::string text, std::stop_token stop)
      : text_(std::move(text)), stop_(std::move(stop)) {}

  std::string_view next() override {
    if (stop_.stop_requested()) throw Interrupted{};
    const std::string_view chunk = std::string_view(text_).substr(position_, kChunkBytes);
    position_ += chunk.size();
    return chunk;
  }

 private:
  std::string text_;
  std::stop_token stop_;
  std::size_t position_ = 0;
};

class DecodedChunks final : public Chunks {
 public:
  DecodedChunks(std::unique_ptr<Chunks> source, const std::string& encoding, std::string file)
      : source_(std::move(source)),
        decoder_(encoding),
        encoding_(encoding),
        file_(std::move(file)) {}

  std::string_view next() override {
    text_.clear();
    while (text_.empty()) {
      const std::string_view chunk = source_->next();
      const bool valid = chunk.empty() ? decoder_.finish(text_) : decoder_.append(chunk, text_);
      lines_.add(text_);
      if (!valid) {
        throw InputError(file_, lines_.line(),
                         fmt::format("the {} text {}", encoding_,
                                     chunk.empty() ? "is truncated" : "has an invalid character"));
      }
      if (chunk.empty()) break;
    }
    return text_;
  }

 private:
  std::unique_ptr<Chunks> source_;
  Decoder decoder_;
  std::string encoding_;
  std::string file_;
  std::string text_;
  LineCount lines_;
};

/// Returns the form of UTF-16 or UTF-32 that the first bytes show, or an empty string for any other
/// text.
std::string wide_encoding(std::string_view head) {
  if (head.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (head.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (head.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (head.starts_with("\xFE\xFF")) return "UTF-16BE";
  // A binary CP-SAT model may open with the tag of a constraint, and the length 0.
  if (head.starts_with('\x1A')) return {};
  // Every other format opens with an ASCII character, so zero bytes show these without their mark.
  if (head.starts_with("\0\0\0"sv)) return head.size() > 3 && head[3] != 0 ? "UTF-32BE" : "";
  if (head.size() < 2 || (head[0] == 0) == (head[1] == 0)) return {};
  if (head[0] == 0) return "UTF-16BE";
  return head.substr(1).starts_with("\0\0\0"sv) ? "UTF-32LE" : "UTF-16LE";
}

}  // namespace

std::uint64_t crc64(std::string_view text, std::uint64_t before) {
  return lzma_crc64(reinterpret_cast<const std::uint8_t*>(text.data()), text.size(), before);
}

Input::Input(std::string name, std::unique_ptr<Lookahead> bytes, std::stop_token stop,
             std::uint64_t size_limit)
    : name_(std::move(name)),
      text_(std::move(bytes)),
      stop_(std::move(stop)),
      size_limit_(size_limit) {}

Input::Input(Input&& other) noexcept = default;
Input& Input::operator=(Input&& other) noexcept = default;
Input::~Input() = default;

Input Input::open(const std::string& path, std::stop_token stop, std::uint64_t size_limit) {
  std::string name = path == "-" ? "<stdin>" : path;
  auto bytes = std::make_unique<Lookahead>(std::make_unique<FileChunks>(path, name, stop));
  return {std::move(name), std::move(bytes), std::move(stop), size_limit};
}

Input Input::from_text(std::string text, std::string name, std::stop_token stop,
                       std::uint64_t size_limit) {
  auto bytes = std::make_unique<Lookahead>(std::make_unique<StringChunks>(std::move(text), stop));
  return {std::move(name), std::move(bytes), std::move(stop), size_limit};
}

void Input::prepare() {
  if (stop_.stop_requested()) throw Interrupted{};
  if (!text_) throw InputError(name_, 0, "cannot read on after an error");
  if (prepared_) return;
  text_ = decompressed(std::move(text_), name_);
  if (const std::string encoding = wide_encoding(text_->peek(4)); !encoding.empty()) {
    text_ = std::make_unique<Lookahead>(
        std::make_unique<DecodedChunks>(std::move(text_), encoding, name_));
  }
  if (text_->peek(3).starts_with("\xEF\xBB\xBF")) text_->skip(3);
  prepared_ = true;
}

std::string_view Input::peek() {
  prepare();
  return text_->peek(kChunkBytes);
}

std::string_view Input::next() {
  prepare();
  const std::string_view chunk = text_->next();
  size_ += chunk.size();
  if (digest_) digest_ = crc64(chunk, *digest_);
  if (size_ > size_limit_) {
    throw LimitError(
        fmt::format("{}: the text is longer than the limit of {} bytes", name_, size_limit_));
  }
  return chunk;
}

}  // namespace tauten::core
