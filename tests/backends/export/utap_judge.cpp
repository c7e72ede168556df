// Tells what UPPAAL's parser library, UTAP, makes of a model and its queries.
//
//     utap_judge MODEL.xml [QUERIES.q]
//
// It prints a line for each finding, and exits with 1 if one of them starts with "refused":
//
//     refused model: MESSAGE
//     refused query N: MESSAGE
//     expect N: true | false | NUMBER
//     option N: KEY VALUE                 where N is 0 for the model's
//
// A query is also refused if the model rules out the method that it needs. With a query file, the
// model's own queries are skipped.
#include <utap/property.hpp>
#include <utap/utap.hpp>

#include <fstream>
#include <iostream>
#include <sstream>

namespace {

bool any_refused = false;

void refuse(const std::string &subject, const std::string &message) {
    std::cout << "refused " << subject << ": " << message << '\n';
    any_refused = true;
}

// Runs the parser, and reports and forgets its errors. Returns whether there were none.
template <typename Parse>
bool accepts(UTAP::Document &document, const std::string &subject, Parse parse) {
    try {
        parse();
    } catch (const std::exception &problem) {
        refuse(subject, problem.what());
        return false;
    }
    for (const auto &error : document.get_errors())
        refuse(subject, error.msg + " " + error.context);
    const bool accepted = !document.has_errors();
    document.clear_errors();
    return accepted;
}

bool is_statistical(const UTAP::PropInfo &property) {
    using UTAP::quant_t;
    for (const quant_t type : {quant_t::probaMinBox, quant_t::probaMinDiamond, quant_t::probaBox,
                               quant_t::probaDiamond, quant_t::probaExpected, quant_t::probaCompare,
                               quant_t::probaSimulate, quant_t::probaSimulateReach, quant_t::Mitl,
                               quant_t::control_MinExp, quant_t::control_MaxExp})
        if (property.type == type)
            return true;
    return false;
}

void check_method(const UTAP::Document &document, const UTAP::PropInfo &property, size_t number) {
    const auto &methods = document.get_supported_methods();
    if (property.type == UTAP::quant_t::strategy_load ||
        property.type == UTAP::quant_t::strategy_save)
        return;
    if (is_statistical(property) ? !methods.stochastic : !methods.symbolic)
        refuse("query " + std::to_string(number), is_statistical(property)
                                                      ? "statistical checking is off"
                                                      : "symbolic checking is off");
}

void print_options(size_t number, const UTAP::Options &options) {
    for (const auto &option : options)
        std::cout << "option " << number << ": " << option.name << ' ' << option.value << '\n';
}

void judge_own_queries(UTAP::Document &document) {
    UTAP::TigaPropertyBuilder builder(document);
    size_t number = 0;
    print_options(0, document.get_options());
    for (const auto &query : document.get_queries()) {
        const size_t before = builder.getProperties().size();
        number++;
        if (accepts(document, "query " + std::to_string(number),
                    [&] { builder.parse(query.formula.c_str()); }) &&
            builder.getProperties().size() > before)
            check_method(document, builder.getProperties().back(), number);
        print_options(number, query.options);
        if (!query.expectation.value.empty())
            std::cout << "expect " << number << ": "
                      << (query.expectation.value_type != UTAP::ExpectationKind::Symbolic
                              ? query.expectation.value
                          : query.expectation.status == UTAP::QueryStatus::True ? "true"
                                                                                : "false")
                      << '\n';
    }
}

void judge_query_file(UTAP::Document &document, const char *path) {
    UTAP::TigaPropertyBuilder builder(document);
    std::stringstream text;
    text << std::ifstream(path).rdbuf();
    if (!accepts(document, "query file", [&] { builder.parse(text.str().c_str()); }))
        return;
    size_t number = 0;
    for (const auto &property : builder.getProperties()) {
        check_method(document, property, ++number);
        if (!property.expect)
            continue;
        std::cout << "expect " << number << ": ";
        if (const auto *status = std::get_if<UTAP::status_t>(&property.expect->result))
            std::cout << (*status == UTAP::status_t::DONE_TRUE    ? "true"
                          : *status == UTAP::status_t::DONE_FALSE ? "false"
                                                                  : "other");
        else if (const auto *value = std::get_if<double>(&property.expect->result))
            std::cout << *value;
        std::cout << '\n';
    }
}

} // namespace

int main(int count, char **arguments) {
    if (count < 2 || count > 3) {
        std::cerr << "usage: utap_judge MODEL.xml [QUERIES.q]\n";
        return 2;
    }
    UTAP::Document document;
    if (!accepts(document, "model", [&] { UTAP::parse_XML_file(arguments[1], document, true); }))
        return 1;
    if (count == 3)
        judge_query_file(document, arguments[2]);
    else
        judge_own_queries(document);
    return any_refused;
}
