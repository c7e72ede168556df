// `dtac check --list`.
#include "driver/cli/driver.h"
#include "driver/jobs/check.h"

static void put_list_json(const QueryList *queries, Buffer *out) {
    JsonWriter json = {.out = out};
    json_open_object(&json, NULL);
    json_open_array(&json, "queries");
    FOR_EACH (const Query *, query, *queries) {
        json_break(&json, 2);
        json_open_object(&json, NULL);
        json_string(&json, "name", query->name);
        json_string(&json, "formula", query->text ? query->text : "");
        json_close(&json);
    }
    json_break(&json, 0);
    json_close(&json);
    json_close(&json);
}

int command_list_queries(Driver *driver) {
    const CheckArguments *arguments = &driver->options.shared;
    const Model *model = job_list_queries(driver_start_job(driver), &arguments->check);
    if (!model)
        return EXIT_NO_ANSWER;
    QueryList selected = {0};
    FOR_EACH (Query *, query, model->queries)
        if (check_options_select(&arguments->check, query->name))
            VEC_PUSH(model->arena, selected, query);
    Output list = {0};
    if (arguments->report.json)
        put_list_json(&selected, &list.content);
    else
        FOR_EACH (const Query *, query, selected)
            buffer_printf(&list.content, "%s\n", query->name);
    driver_write(driver, &list, 1);
    buffer_free(&list.content);
    return EXIT_DONE;
}
