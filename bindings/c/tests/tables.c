/* Tables, read through Arrow's C stream interface. */
#include "check.h"

#include <errno.h>

#define SHOP "<shop><item id='7'><price c='x'>12.5</price></item><item id='8'/></shop>"

/* Whether the columns of the table have these names and Arrow formats. */
static int has_columns(const char *xml, const char *wanted) {
    struct ArrowArrayStream stream;
    struct ArrowSchema schema;
    char found[200] = "";
    OK(xwrt_table(context, text_source(xml), "//item", &stream));
    CHECK(stream.get_schema(&stream, &schema) == 0);
    stream.release(&stream);
    for (int64_t at = 0; at < schema.n_children; at++) {
        sprintf(found + strlen(found), "%s:%s ", schema.children[at]->name, schema.children[at]->format);
    }
    schema.release(&schema);
    if (strcmp(found, wanted) != 0) fprintf(stderr, "the columns are %s\n", found);
    return strcmp(found, wanted) == 0;
}

/* Adds up the first column, which holds integers. Returns 0, or the stream's error. */
static int sum(struct ArrowArrayStream *stream, int64_t *total) {
    struct ArrowArray batch;
    int error;
    for (*total = 0; (error = stream->get_next(stream, &batch)) == 0 && batch.release; batch.release(&batch)) {
        const struct ArrowArray *column = batch.children[0];
        for (int64_t row = 0; row < batch.length; row++) *total += ((const int64_t *)column->buffers[1])[column->offset + row];
    }
    return error;
}

static void settings_shape_the_columns(void) {
    CHECK(has_columns(SHOP, "@id:l price:g price/@c:u "));
    OK(xwrt_set(context, XWRT_NESTED, 1));
    CHECK(has_columns(SHOP, "@id:l price:+s "));
    OK(xwrt_set(context, XWRT_NESTED, 0));
    OK(xwrt_add_column(context, "id", "@id"));
    OK(xwrt_add_column(context, "twice", "@id * 2 > 15"));
    OK(xwrt_set(context, XWRT_ALL_TEXT, 1));
    CHECK(has_columns(SHOP, "id:u twice:u "));
    OK(xwrt_set(context, XWRT_ALL_TEXT, 0));
    OK(xwrt_set_column_type(context, "id", "float"));
    CHECK(has_columns(SHOP, "id:g twice:b "));
}

static void a_stream_outlives_its_context_and_its_file(void) {
    xwrt_context *own = xwrt_context_new();
    xwrt_source *source;
    struct ArrowArrayStream stream;
    int64_t total;
    OK(xwrt_source_file(own, &source, "rows.xml.xwrt"));
    OK(xwrt_set(own, XWRT_RESULT_LIMIT, 9000));
    OK(xwrt_table(own, source, "//row", &stream));
    xwrt_source_free(source);
    xwrt_context_free(own);
    CHECK(sum(&stream, &total) == 0 && total == 9000 * 9001 / 2);
    stream.release(&stream);
    CHECK(stream.release == NULL);
}

static void a_failure_in_the_rows_never_passes_for_their_end(void) {
    struct ArrowArrayStream stream;
    xwrt_source *source;
    int64_t total;
    bytes xml = load("rows.xml.xwrt");
    /* Under this limit the rows are not kept from the first pass. */
    OK(xwrt_set(context, XWRT_MEMORY_LIMIT, 2 << 20));
    OK(xwrt_source_memory(context, &source, xml.data, xml.size, "rows"));
    OK(xwrt_table(context, source, "//row", &stream));
    xwrt_source_free(source);
    CHECK(sum(&stream, &total) == EIO && strstr(stream.get_last_error(&stream), "rows: the source has been freed"));
    CHECK(sum(&stream, &total) == EIO);
    stream.release(&stream);
}

static void warnings_come_with_the_end(void) {
    struct ArrowArrayStream stream;
    int64_t total;
    OK(xwrt_table(context, text_source("<r><item id='7'/><item id='8'/></r><r/>&"), "//item", &stream));
    CHECK(sum(&stream, &total) == 0 && total == 15);
    stream.release(&stream);
    CHECK(strstr(xwrt_warnings(context), "text: the document is not well-formed"));
}

static void errors_leave_no_stream(void) {
    struct ArrowArrayStream stream;
    memset(&stream, 0xff, sizeof stream);
    FAILS(xwrt_table(context, text_source(SHOP), "count(//item)", &stream), QUERY, "node set");
    CHECK(stream.release == NULL);
    FAILS(xwrt_table(context, text_source("<shop><item>"), "//item", &stream), DOCUMENT, "text: ");
    FAILS(xwrt_table(context, NULL, "//item", &stream), NULL, "`source`");
    FAILS(xwrt_table(context, text_source(SHOP), NULL, &stream), NULL, "`rows`");
    FAILS(xwrt_table(context, text_source(SHOP), "//item", NULL), NULL, "`stream`");
    FAILS(xwrt_add_column(context, "name", NULL), NULL, "`expression`");
    FAILS(xwrt_set_column_type(context, "name", NULL), NULL, "`type`");
    OK(xwrt_set_column_type(context, "price", "no such type"));
    FAILS(xwrt_table(context, text_source(SHOP), "//item", &stream), ARGUMENT, "column price");
}

void test_tables(void) {
    RUN(settings_shape_the_columns);
    RUN(a_stream_outlives_its_context_and_its_file);
    RUN(a_failure_in_the_rows_never_passes_for_their_end);
    RUN(warnings_come_with_the_end);
    RUN(errors_leave_no_stream);
}
