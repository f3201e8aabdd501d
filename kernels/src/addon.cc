// The bridge to JavaScript: picks an instruction set, and runs a kernel now or on the thread pool.
#include <map>

#include "aligned-buffer.h"
#include "jobs.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace usher {
namespace {

const std::map<std::string, Job (*)(const Arguments&)> kKernels = {
    {"halfStep", halfStep},
    {"gram", gram},
    {"multiply", multiply},
    {"invert", invert},
    {"countPairs", countPairs},
    {"topScores", topScores},
    {"selectTop", selectTop},
    {"dotRows", dotRows},
    {"dotOwnRows", dotOwnRows},
    {"sumRows", sumRows},
    {"profileSimilarities", profileSimilarities},
    {"sweep", sweep},
    {"spread", spread},
    {"pickCandidates", pickCandidates},
    {"projectHistory", projectHistory},
    {"dotQueries", dotQueries},
    {"describeCandidates", describeCandidates},
    {"log1pInPlace", log1pInPlace},
    {"networkScores", networkScores},
    {"networkGradient", networkGradient},
    {"nearbyPairs", nearbyPairs},
    {"multiplyFloats", multiplyFloats},
    {"multiplyDoubles", multiplyDoubles},
    {"transpose", transpose},
    {"multiplySparse", multiplySparse},
    {"sortRows", sortRows},
    {"rankRows", rankRows},
    {"quantiseRows", quantiseRows},
    {"dotByteRows", dotByteRows},
    {"sumByteRows", sumByteRows},
    {"addTerms", addTerms},
    {"compareTerms", compareTerms},
    {"shortlist", shortlist},
    {"signedRoots", signedRoots},
    {"fillSlices", fillSlices},
    {"similarityBounds", similarityBounds},
    {"checksum", checksum},
    {"spin", spin},
};

// Best first.
const std::vector<const Simd*>& supportedSets() {
  static const std::vector<const Simd*> sets = [] {
    std::vector<const Simd*> found;
#if defined(__x86_64__)
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (avx2 && __builtin_cpu_supports("avx512f")) found.push_back(&avx512Simd);
    if (avx2) found.push_back(&avx2Simd);
#endif
    found.push_back(&baselineSimd);
    return found;
  }();
  return sets;
}

// A call is (kernel name, position of the instruction set, arguments).
std::function<double()> prepare(const Napi::CallbackInfo& call,
                                std::vector<Napi::ObjectReference>* pins) {
  const Simd* simd = supportedSets().at(call[1].As<Napi::Number>().Uint32Value());
  Job job = kKernels.at(call[0].As<Napi::String>())(Arguments(call[2], pins));
  return [simd, job = std::move(job)] { return job(*simd); };
}

class BackgroundJob : public Napi::AsyncWorker {
 public:
  explicit BackgroundJob(const Napi::CallbackInfo& call)
      : AsyncWorker(call.Env()), outcome(call.Env()), work_(prepare(call, &pins_)) {}

  Napi::Promise::Deferred outcome;

 private:
  void Execute() override { result_ = work_(); }
  void OnOK() override { outcome.Resolve(Napi::Number::New(Env(), result_)); }
  void OnError(const Napi::Error& error) override { outcome.Reject(error.Value()); }

  std::vector<Napi::ObjectReference> pins_;
  std::function<double()> work_;
  double result_ = 0;
};

Napi::Value run(const Napi::CallbackInfo& call) {
  return Napi::Number::New(call.Env(), prepare(call, nullptr)());
}

Napi::Value start(const Napi::CallbackInfo& call) {
  auto* job = new BackgroundJob(call);  // It deletes itself when done.
  job->Queue();
  return job->outcome.Promise();
}

void releaseFreeMemory(const Napi::CallbackInfo&) {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

// Returns how many bytes lie before the buffer's first whole cache line.
Napi::Value preferHugePages(const Napi::CallbackInfo& call) {
  auto buffer = call[0].As<Napi::ArrayBuffer>();
  adviseHugePages(buffer.Data(), buffer.ByteLength());
  return Napi::Number::New(call.Env(), -reinterpret_cast<uintptr_t>(buffer.Data()) % 64);
}

// A call is (file descriptor, bytes). Undefined if the system cannot map the file.
Napi::Value mapFile(const Napi::CallbackInfo& call) {
  const size_t bytes = call[1].As<Napi::Number>().Int64Value();
  const int file = call[0].As<Napi::Number>().Int32Value();
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_NORESERVE, file, 0);
  if (memory == MAP_FAILED) return call.Env().Undefined();
  adviseHugePages(memory, bytes);
  return Napi::ArrayBuffer::New(call.Env(), memory, bytes,
                                [bytes](Napi::Env, void* start) { munmap(start, bytes); });
}

Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  Napi::Array names = Napi::Array::New(env);
  for (const Simd* simd : supportedSets()) names.Set(names.Length(), simd->name);
  exports.Set("instructionSets", names);
  exports.Set("run", Napi::Function::New(env, run));
  exports.Set("start", Napi::Function::New(env, start));
  exports.Set("releaseFreeMemory", Napi::Function::New(env, releaseFreeMemory));
  exports.Set("preferHugePages", Napi::Function::New(env, preferHugePages));
  exports.Set("mapFile", Napi::Function::New(env, mapFile));
  return exports;
}

}  // namespace
}  // namespace usher

using usher::initialise;
NODE_API_MODULE(kernels, initialise)
