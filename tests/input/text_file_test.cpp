#include "driver/reading/text/text_file.hpp"

#include <cmath>
#include <cstring>
#include <fstream>
#include <random>

#include "input/encode.hpp"
#include "support/catch.hpp"

using namespace driver;
using namespace std::string_literals;

TEST_CASE("Every Unicode encoding gives the same text", "[input]") {
  const std::string expected = "# \xC3\xA9 \xE6\xB8\xA9 \xF0\x9D\x9C\x8C\nx = 1\n";
  const bool big_endian = GENERATE(false, true);
  const bool marked = GENERATE(false, true);
  const auto utf16 = u"\uFEFF# \u00E9 \u6E29 \U0001D70C\r\nx = 1\r\n"s.substr(marked ? 0 : 1);
  const auto utf32 = U"\uFEFF# \u00E9 \u6E29 \U0001D70C\rx = 1\r"s.substr(marked ? 0 : 1);
  CHECK(decode_text(encode(utf16, big_endian), "f") == expected);
  CHECK(decode_text(encode(utf32, big_endian), "f") == expected);
  CHECK(decode_text((marked ? "\xEF\xBB\xBF" : "") + expected + "\x1A", "f") == expected);
}

TEST_CASE("Bytes that are not UTF-8 are marked, and their neighbours kept", "[input]") {
  const std::string unknown(unknown_character);
  CHECK(decode_text("\xE9,1\n\xE9", "f") == unknown + ",1\n" + unknown);
  CHECK(decode_text("\xC0\xAC", "f") == unknown + unknown);  // an overlong comma
  CHECK(decode_text(encode(std::u16string{0xFEFF, 0xD800, u'1'}, true), "f") == unknown + "1");
}

TEST_CASE("Binary and truncated files are refused", "[input]") {
  CHECK_THROWS_WITH(decode_text("PK\x03\x04 a workbook", "f"), contains("f, line 1") && contains("binary"));
  CHECK_THROWS_WITH(decode_text("nx = 1\n"s + std::string(64, '\0'), "f"), contains("damaged"));
  CHECK_THROWS_WITH(decode_text(as_windows_unicode("nx = 1") + "0", "f"), contains("cut short"));
}

TEST_CASE("A file is read whole, up to the limit", "[input]") {
  const auto folder = std::filesystem::temp_directory_path();
  const auto path = folder / ("ttkin-text-" + std::to_string(std::random_device{}()));
  const std::string content = std::string(100000, 'a') + "\r\n";
  std::ofstream(path, std::ios::binary) << content;
  CHECK(read_bytes(path, content.size()) == content);
  CHECK_THROWS_WITH(read_bytes(path, content.size() - 1), contains("limit of 100001 bytes"));
  std::filesystem::remove(path);
  CHECK_THROWS_WITH(read_bytes(path, 10), contains(path.string()) && contains("no such file"));
  CHECK_THROWS_WITH(read_bytes(folder, 10), contains("is a folder"));
}

TEST_CASE("Numbers are read as people type them", "[input]") {
  CHECK(parse_number("1.0D-3") == 1e-3);
  CHECK(parse_number(" +.5d+1\xC2\xA0") == 5.0);
  CHECK(parse_number("\xE2\x88\x92"s + "2e\xE2\x88\x92" + "1") == -0.2);
  CHECK(parse_number("1,5E2", DecimalMark::point_or_comma) == 150.0);
  CHECK_FALSE(parse_number("1,5"));
  for (const char* text : {"", "+", "+-1", "++1", "1e", "1 2", "1,2.5", "0x10", "nan", "inf", "1e999", "5%",
                           "1e-999", "\n1", ".", "0x1p3", "1e5-"}) {
    CAPTURE(text);
    CHECK_FALSE(parse_number(text, DecimalMark::point_or_comma));
  }
}

TEST_CASE("Only a comma before three digits can group thousands", "[input]") {
  for (const char* text : {"1,234", "-12,000", "+999,999"}) CHECK(comma_is_ambiguous(text));
  for (const char* text : {"0,234", ",234", "1,23", "1,2345", "1234,567", "1,2e3", "123"}) {
    CHECK_FALSE(comma_is_ambiguous(text));
  }
}

TEST_CASE("Any finite number reads back exactly", "[input]") {
  CHECK(format_number(1e5) == "100000");
  CHECK(format_number(0.1) == "0.1");
  for (const double edge : {0.0, 5e-324, 1e-310, 1.7976931348623157e308})
    CHECK(parse_number(format_number(edge)) == edge);
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const auto bits = random();
    double number;
    std::memcpy(&number, &bits, sizeof number);
    if (std::isfinite(number)) REQUIRE(parse_number(format_number(number)) == number);
  }
}

TEST_CASE("An excerpt is cut between characters", "[input]") {
  const std::string start = std::string(79, 'a') + "\xC3\xA9";
  CHECK(excerpt(start + "more") == "'" + start + "...'");
}
