// One process of thousands, measured without the others: each message that it sends comes back as the answer.
// So it packs, copies, unpacks and transforms what it would on a cluster, and only the network is missing.

#include <ttkin/parallel/processes.hpp>

#include "cases.hpp"
#include "heap.hpp"

namespace bench {
namespace {

using Coordinates = ttkin::SpaceGrid::Coordinates;

/// Process 0 of a box of blocks. It counts what a network would carry.
class Echo final : public ttkin::detail::Communicator {
 public:
  double messages = 0, bytes = 0, reductions = 0;

  explicit Echo(const Coordinates& blocks) : blocks_(blocks) {}

  int size() const override { return static_cast<int>(blocks_[0] * blocks_[1] * blocks_[2]); }
  Coordinates blocks(const ttkin::SpaceGrid& /*space*/) const override { return blocks_; }
  void maximum(double* /*values*/, int /*count*/) override { ++reductions; }
  void sum(std::int64_t* /*values*/, int /*count*/) override { ++reductions; }

  void begin_exchange(const std::vector<ttkin::detail::Parcel>& outgoing,
                      std::vector<ttkin::detail::Parcel>& incoming) override {
    // Shares of the lines differ by one, so a true answer may be as long as the longest message.
    std::size_t longest = 0;
    for (const auto& parcel : outgoing) longest = std::max(longest, parcel.bytes.size());
    for (std::size_t i = 0; i < outgoing.size(); ++i) {
      incoming[i].bytes.resize(longest);
      std::copy(outgoing[i].bytes.begin(), outgoing[i].bytes.end(), incoming[i].bytes.begin());
      ++messages;
      bytes += static_cast<double>(outgoing[i].bytes.size());
    }
  }

 private:
  Coordinates blocks_;
};

/// Landau's case with the paper's scheme, on m³ cells for each process. The echo makes the field wrong, so ε₀
/// is large enough for it to move nothing.
ttkin::Plasma<double> block_of(Index m, const Coordinates& blocks, const ttkin::Processes& processes) {
  const Case c = plasma_box(3, m);
  const auto velocity = ttkin::VelocityGrid::cube(c.vmax, c.nv);
  ttkin::PlasmaOptions options{{{"e", "e", ttkin::CollisionOperator::dougherty, 1}}, ttkin::Field::poisson};
  options.epsilon0 = 1e12;
  options.scheme = c.options.scheme;
  options.transport = c.options.transport;
  options.dt = c.options.dt;
  options.threads = 1;
  const auto axis = [&](int d) {
    return ttkin::SpaceAxis{0, c.length * static_cast<double>(blocks[d]), m * blocks[d]};
  };
  ttkin::Plasma<double> run(ttkin::SpaceGrid(axis(0), axis(1), axis(2)),
                            {{"e", velocity, 1, -1, c.options.rank}}, options, processes);
  run.set_distribution([&](std::size_t, const ttkin::Vector3& x) { return c.initial(velocity, x); });
  for (int level = 0; level < 2; ++level) run.step();  // each copy of the cells allocates its halo once
  return run;
}

/// In turns with the same block as a run of its own. Times and traffic are those of one step.
void time_block(benchmark::State& state, Index m, const Coordinates& blocks) {
  ttkin::Plasma<double> alone = block_of(m, {1, 1, 1}, {});
  const auto echo = std::make_shared<Echo>(blocks);
  const double before = heap_bytes();
  ttkin::Plasma<double> part = block_of(m, blocks, ttkin::detail::ProcessesAccess::of(echo));
  state.counters["bytes"] = heap_bytes() - before;
  *echo = Echo(blocks);
  const std::int64_t halo_before = part.halo_bytes_sent();
  take_turns(state, alone, part);
  const auto count = [&](const char* name, double total) {
    state.counters[name] = benchmark::Counter(total, benchmark::Counter::kAvgIterations);
  };
  count("halo_bytes", static_cast<double>(part.halo_bytes_sent() - halo_before));
  count("sent_bytes", echo->bytes);
  count("messages", echo->messages);
  count("reductions", echo->reductions);
}

[[maybe_unused]] const bool blocks_added = [] {
  for (const Index m : {8, 16, 32}) {
    for (const Coordinates& blocks :
         {Coordinates{4, 4, 4}, Coordinates{10, 10, 10}, Coordinates{20, 20, 25}}) {
      const std::string name = ttkin::detail::text("cluster/", m, "/", Echo(blocks).size());
      benchmark::RegisterBenchmark(name.c_str(), time_block, m, blocks)
          ->Iterations(8192 / (m * m))
          ->Repetitions(1);
    }
  }
  return true;
}();

}  // namespace
}  // namespace bench
