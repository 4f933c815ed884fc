// Ceres's side of the benchmarks: ceres TASK COST FILE|UNKNOWNS. It prints the milliseconds of a solve
// down to that cost, with the best of its linear solvers and thread counts. Building the problem is
// not timed. Fits read big-endian doubles from stdin.

#include <ceres/ceres.h>
#include <ceres/rotation.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstring>
#include <fstream>
#include <iostream>
#include <vector>

using Numbers = std::vector<double>;

struct Goal : ceres::IterationCallback {
  double cost;
  ceres::CallbackReturnType operator()(const ceres::IterationSummary& step) override {
    return step.step_is_successful && step.cost <= cost ? ceres::SOLVER_TERMINATE_SUCCESSFULLY
                                                        : ceres::SOLVER_CONTINUE;
  }
} goal;

// The median time from the start in x, or infinity if the goal is missed.
double Time(ceres::Problem& problem, Numbers& x, ceres::Solver::Options options) {
  const Numbers start = x;
  options.callbacks = {&goal};
  options.logging_type = ceres::SILENT;
  options.max_num_iterations = 500;
  options.function_tolerance = options.gradient_tolerance = options.parameter_tolerance = 0;
  Numbers times;
  for (double total = 0; times.size() < 3 || total < 1000; total += times.back()) {
    ceres::Solver::Summary summary;
    auto began = std::chrono::steady_clock::now();
    ceres::Solve(options, &problem, &summary);
    times.push_back(1e3 * std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count());
    std::copy(start.begin(), start.end(), x.begin());
    if (!(summary.final_cost <= goal.cost)) return INFINITY;
  }
  std::sort(times.begin(), times.end());
  return times[times.size() / 2];
}

double Best(ceres::Problem& problem, Numbers& x, std::vector<ceres::LinearSolverType> solvers,
            double radius = 1e4) {
  double best = INFINITY;
  for (auto solver : solvers) {
    for (int threads : {1, 2}) {
      ceres::Solver::Options options;
      options.linear_solver_type = solver;
      options.num_threads = threads;
      options.initial_trust_region_radius = radius;
      options.max_trust_region_radius = std::max(1e16, radius);
      options.dense_linear_algebra_library_type = x.size() > 50 ? ceres::LAPACK : ceres::EIGEN;
      best = std::min(best, Time(problem, x, options));
    }
  }
  return best;
}

struct Edge {
  Eigen::Vector3d measured;
  Eigen::Matrix3d root;
  template <typename T>
  bool operator()(const T* a, const T* b, T* r) const {
    T dx = b[0] - a[0], dy = b[1] - a[1], c = cos(a[2]), s = sin(a[2]);
    T u = c * dx + s * dy - measured[0], v = c * dy - s * dx - measured[1];
    T turn = b[2] - a[2] - measured[2];
    double cz = std::cos(measured[2]), sz = std::sin(measured[2]);
    T e[] = {cz * u + sz * v, cz * v - sz * u, turn - 2 * M_PI * floor(turn / (2 * M_PI) + 0.5)};
    for (int i = 0; i < 3; i++) {
      r[i] = root(i, i) * e[i];
      for (int j = i + 1; j < 3; j++) r[i] += root(i, j) * e[j];
    }
    return true;
  }
};

double PoseGraph(std::istream&& file) {
  Numbers x;
  std::vector<std::tuple<int, int, Edge>> edges;
  for (std::string tag; file >> tag;) {
    int i, j;
    Eigen::Vector3d z;
    if (tag == "VERTEX_SE2") {
      file >> i >> z[0] >> z[1] >> z[2];
      x.insert(x.end(), z.data(), z.data() + 3);
    } else {
      Eigen::Matrix3d w;
      file >> i >> j >> z[0] >> z[1] >> z[2];
      file >> w(0, 0) >> w(0, 1) >> w(0, 2) >> w(1, 1) >> w(1, 2) >> w(2, 2);
      edges.push_back({i, j, {z, w.selfadjointView<Eigen::Upper>().llt().matrixU()}});
    }
  }
  ceres::Problem problem;
  for (auto& [i, j, edge] : edges) {
    problem.AddResidualBlock(new ceres::AutoDiffCostFunction<Edge, 3, 3, 3>(new Edge(edge)),
                             nullptr, &x[3 * i], &x[3 * j]);
  }
  problem.SetParameterBlockConstant(&x[0]);
  return Best(problem, x, {ceres::SPARSE_NORMAL_CHOLESKY});
}

struct Sighting {
  double u, v;
  template <typename T>
  bool operator()(const T* camera, const T* point, T* r) const {
    T q[3];
    ceres::AngleAxisRotatePoint(camera, point, q);
    T depth = -(q[2] + camera[5]), x = (q[0] + camera[3]) / depth, y = (q[1] + camera[4]) / depth;
    T square = x * x + y * y, zoom = ((camera[8] * square + camera[7]) * square + 1.0) * camera[6];
    r[0] = zoom * x - u;
    r[1] = zoom * y - v;
    return true;
  }
};

double Bundle(std::istream&& file, bool dense) {
  int cameras, points, seen;
  file >> cameras >> points >> seen;
  Numbers x(9 * cameras + 3 * points);
  ceres::Problem problem;
  for (int k = 0, c, p; k < seen; k++) {
    auto* sighting = new Sighting;
    file >> c >> p >> sighting->u >> sighting->v;
    problem.AddResidualBlock(new ceres::AutoDiffCostFunction<Sighting, 2, 9, 3>(sighting), nullptr,
                             &x[9 * c], &x[9 * cameras + 3 * p]);
  }
  for (double& value : x) file >> value;
  return Best(problem, x, {dense ? ceres::DENSE_SCHUR : ceres::SPARSE_SCHUR});
}

Numbers ReadDoubles() {
  Numbers all;
  for (char bytes[8]; std::cin.read(bytes, 8);) {
    std::reverse(bytes, bytes + 8);
    std::memcpy(&all.emplace_back(), bytes, 8);
  }
  return all;
}

template <int N>
struct CurvePoint {
  double t, y;
  template <typename T>
  bool operator()(const T* p, T* r) const {
    r[0] = p[0] * exp(p[1] * -t) - y;
    for (int j = 2; j + 2 < N; j += 3) {
      T z = (p[j + 1] - t) / p[j + 2];
      r[0] += p[j] * exp(z * z * -0.5);
    }
    if (N % 3 == 0) r[0] += p[N - 1];
    return true;
  }
};

// The data are the start, the times and the values.
template <int N>
double Curve(const Numbers& data) {
  Numbers x(data.begin(), data.begin() + N);
  ceres::Problem problem;
  for (int i = 0, m = (data.size() - N) / 2; i < m; i++) {
    auto* point = new CurvePoint<N>{data[N + i], data[N + m + i]};
    problem.AddResidualBlock(new ceres::AutoDiffCostFunction<CurvePoint<N>, 1, N>(point), nullptr, x.data());
  }
  return Best(problem, x, {ceres::DENSE_QR, ceres::DENSE_NORMAL_CHOLESKY});
}

// tanh(Ax) - y as one block, with its Jacobian by hand. The data are the rows of A, and then y.
struct Tanh : ceres::CostFunction {
  using Rows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  Eigen::Map<const Rows> a;
  Eigen::Map<const Eigen::ArrayXd> y;
  Tanh(const Numbers& data, int m, int n) : a(data.data(), m, n), y(data.data() + m * n, m) {
    set_num_residuals(m);
    mutable_parameter_block_sizes()->push_back(n);
  }
  bool Evaluate(const double* const* x, double* r, double** jacobian) const override {
    Eigen::ArrayXd model = 1 - 2 / ((2 * (a * Eigen::Map<const Eigen::VectorXd>(x[0], a.cols())).array()).exp() + 1);
    Eigen::Map<Eigen::ArrayXd>(r, a.rows()) = model - y;
    if (jacobian && jacobian[0]) {
      Eigen::Map<Rows>(jacobian[0], a.rows(), a.cols()) = (1 - model.square()).matrix().asDiagonal() * a;
    }
    return true;
  }
};

// A high condition rules out Cholesky, and needs a first radius that does not damp the weak directions.
double Dense(const Numbers& data, int n, bool ill) {
  Numbers x(n);
  ceres::Problem problem;
  problem.AddResidualBlock(new Tanh(data, data.size() / (n + 1), n), nullptr, x.data());
  return ill ? Best(problem, x, {ceres::DENSE_QR}, 1e24) : Best(problem, x, {ceres::DENSE_QR, ceres::DENSE_NORMAL_CHOLESKY});
}

int main(int, char** arguments) {
  std::ios::sync_with_stdio(false);
  std::string task = arguments[1], argument = arguments[3];
  goal.cost = std::stod(arguments[2]);
  double time;
  if (task == "curve") {
    time = (argument == "3" ? Curve<3> : argument == "8" ? Curve<8> : Curve<12>)(ReadDoubles());
  } else if (task == "tanh" || task == "tanh-qr") {
    time = Dense(ReadDoubles(), std::stoi(argument), task == "tanh-qr");
  } else if (task == "poses") {
    time = PoseGraph(std::ifstream(argument));
  } else {
    time = Bundle(std::ifstream(argument), task == "dense-schur");
  }
  std::cout << time;
  return std::isfinite(time) ? 0 : 1;
}
