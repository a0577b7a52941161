// What holds for every protocol, tried on the frames of samples.tsv.
#include <gtest/gtest.h>

#include <fstream>
#include <random>

#include "descriptor/scanner.hpp"
#include "reading/output.hpp"
#include "reading/reader.hpp"

namespace mote::sml {
namespace {

struct Sample {
  std::string name;
  std::string damage;
  std::string lines;
  std::array<std::string, 3> frames;
};

std::vector<Sample> samples() {
  std::vector<Sample> all;
  std::ifstream file(SML_SAMPLES);
  for (std::string row; std::getline(file, row);) {
    if (row.starts_with('#')) continue;
    Scanner fields{row};
    const auto next = [&] { return std::string(fields.field('\t')); };
    Sample& sample = all.emplace_back(Sample{next(), next(), next()});
    std::ranges::replace(sample.lines, '|', '\n');
    for (std::string& frame : sample.frames) frame = Scanner{next()}.bytes();
  }
  EXPECT_GT(all.size(), 10U);
  return all;
}

struct Bench {
  explicit Bench(const Sample& sample) : descriptor(Descriptor::parse(">M 1\n" + sample.lines)) {}

  /// As the answer to its request, if it has one.
  double feed(std::string_view bytes, std::size_t piece = SIZE_MAX) {
    for (const Request& request : descriptor.meters[0].requests) {
      if (reader.framer().awaits_reply()) reader.framer().give_up();
      reader.framer().wrap(request);
    }
    for (; !bytes.empty(); bytes.remove_prefix(std::min(piece, bytes.size()))) reader.feed(bytes.substr(0, piece));
    return values[0].number;
  }

  Descriptor descriptor;
  Values values{descriptor};
  Reader reader{descriptor, 0, values};
};

void expect_no_harm(const Sample& sample, const std::string& damaged, bool may_be_read) {
  Bench bench(sample);
  ASSERT_EQ(bench.feed(sample.frames[0]), 11);
  std::vector<double> seen;
  bench.descriptor.metrics[0].is_urgent = true;
  bench.values.on_urgent = [&](std::size_t index) { seen.push_back(bench.values[index].number); };
  bench.feed(damaged);
  bench.feed(sample.frames[2]);
  bench.reader.framer().pause();
  if (may_be_read) std::erase(seen, 22);
  ASSERT_EQ(seen, std::vector<double>{33}) << sample.name << " " << hex_text(damaged);
}

TEST(Meters, ValuesDoNotDependOnHowTheStreamIsCut) {
  std::mt19937 random(1);
  for (const Sample& sample : samples()) {
    for (int round = 0; round < 20; ++round) {
      std::string stream;
      for (int part = 0; part < 8; ++part) {
        const std::string& frame = sample.frames.at(random() % 3);
        stream += random() % 3 == 0 ? frame.substr(random() % frame.size(), random() % frame.size()) : frame;
      }
      const auto outcome = [&](std::size_t piece) {
        Bench bench(sample);
        bench.feed(stream, piece);
        return std::tuple(Output(bench.descriptor, bench.values).members(), bench.values[0].serial,
                          bench.reader.tally().good);
      };
      for (const std::size_t piece : {1, 2, 3, 7, 16, 61}) ASSERT_EQ(outcome(piece), outcome(SIZE_MAX)) << sample.name;
    }
  }
}

TEST(Meters, AnyFlippedBitChangesNoValueAndTheNextFrameIsRead) {
  for (const Sample& sample : samples()) {
    for (std::size_t bit = 0; sample.damage != "unchecked" && bit < 8 * sample.frames[1].size(); ++bit) {
      std::string damaged = sample.frames[1];
      damaged[bit / 8] = static_cast<char>(damaged[bit / 8] ^ 1 << bit % 8);
      ASSERT_NO_FATAL_FAILURE(expect_no_harm(sample, damaged, sample.damage == "harmless"));
    }
  }
}

TEST(Meters, LostBytesChangeNoValueAndTheNextFrameIsRead) {
  for (const Sample& sample : samples()) {
    const std::string& frame = sample.frames[1];
    for (std::size_t at = 0; sample.damage != "unchecked" && at < frame.size(); ++at) {
      for (const std::size_t count : {1, 2, 4, 6, 13, 1000})
        ASSERT_NO_FATAL_FAILURE(
            expect_no_harm(sample, std::string(frame).erase(at, count), sample.damage == "harmless"));
    }
  }
}

TEST(Meters, TwoNeverMix) {
  for (const Sample& sample : samples()) {
    std::string second = '\n' + sample.lines;
    for (std::size_t at = 0; (at = second.find('\n', at)) != std::string::npos; ++at)
      second[at + (second[at + 1] == '+' ? 2 : 1)] = '2';
    const Descriptor descriptor = Descriptor::parse(">M 2\n" + sample.lines + second);
    Values values(descriptor);
    std::array<Reader, 2> readers{Reader(descriptor, 0, values), Reader(descriptor, 1, values)};
    for (Reader& reader : readers) {
      for (const Request& request : descriptor.meters[0].requests) reader.framer().wrap(request);
    }
    for (std::size_t at = 0; at < sample.frames[0].size() + 4; ++at) {
      for (const std::size_t index : {0, 1}) {
        if (at < sample.frames.at(index).size()) readers.at(index).feed(sample.frames.at(index).substr(at, 1));
      }
    }
    EXPECT_EQ(std::pair(values[0].number, values[values.size() / 2].number), std::pair(11.0, 22.0)) << sample.name;
  }
}

}  // namespace
}  // namespace mote::sml
