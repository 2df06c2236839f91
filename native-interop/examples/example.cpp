// Handles as unique_ptr, and statuses as exceptions.
#include <hybridcluster.h>

#include <iostream>
#include <memory>
#include <stdexcept>
#include <vector>

struct Free {
    void operator()(hc_dataset* data) const { hc_dataset_free(data); }
    void operator()(hc_result* result) const { hc_result_free(result); }
    void operator()(hc_model* model) const { hc_model_free(model); }
};

void check(hc_status status) {
    if (status != HC_OK) throw std::runtime_error(hc_last_error());
}

// Calls a function whose last argument returns a handle.
template <class Handle, class Function, class... Arguments>
std::unique_ptr<Handle, Free> make(Function function, Arguments... arguments) {
    Handle* handle;
    check(function(arguments..., &handle));
    return std::unique_ptr<Handle, Free>(handle);
}

int main() try {
    const std::vector<double> points{0, 0, 0, 1, 1, 0, 9, 9, 9, 10, 10, 9}, query{8, 8};
    hc_kmeans_options options;
    check(hc_kmeans_options_init(&options, sizeof options));
    options.refinement = HC_REFINEMENT_HARTIGAN;

    auto data = make<hc_dataset>(hc_dataset_dense, points.data(), HC_DOUBLE, 6, 2, 0, nullptr);
    auto fit = make<hc_result>(hc_kmeans_fit, data.get(), 2, &options);
    auto model = make<hc_model>(hc_result_model, fit.get());

    hc_result_info info{};
    info.size = sizeof info;
    int32_t label;
    check(hc_result_get_info(fit.get(), &info));
    check(hc_model_predict_row(model.get(), query.data(), HC_DOUBLE, 2, &label));
    std::cout.precision(5);
    std::cout << "cost " << info.cost << "; (8, 8) belongs to cluster " << label << '\n';
} catch (const std::exception& failure) {
    std::cerr << failure.what() << '\n';
    return 1;
}
