/* Sources and queries. */
#include "check.h"

#define SHOP "<shop><item id='7'>Tea &amp; cups</item><item id='8'>\xc5\xbc</item></shop>"

static char printed[1000];

/* Adds a line with all that is known of a result. */
static int print(void *user, const xwrt_result *result) {
    char *end = printed + strlen(printed);
    end += sprintf(end, "%d %g %d", xwrt_result_kind(result), xwrt_result_number(result), (int)xwrt_result_offset(result));
    for (int field = -1; field <= XWRT_MEMBER + 1; field++) {
        const char *text = xwrt_result_string(result, field);
        CHECK(xwrt_result_size(result, field) == (text ? strlen(text) : 0));
        if (text) end += sprintf(end, "|%s", text);
    }
    strcpy(end, "\n");
    return user != NULL;
}

static xwrt_status query(const xwrt_source *source, const char *expression) {
    printed[0] = '\0';
    return xwrt_query(context, source, expression, print, NULL);
}

#define GIVES(source, expression, wanted) CHECK(query(source, expression) == XWRT_OK && strcmp(printed, wanted) == 0)

static void nodes_and_values_have_their_fields(void) {
    xwrt_source *shop = text_source(SHOP);
    GIVES(shop, "//item", "1 nan 6|Tea & cups|<item id='7'>Tea &amp; cups</item>|/shop/item\n"
                          "1 nan 40|\xc5\xbc|<item id='8'>\xc5\xbc</item>|/shop/item\n");
    GIVES(shop, "sum(//@id) div 2", "2 7.5 -1|7.5\n");
    GIVES(shop, "string(//none)", "3 nan -1|\n");
    GIVES(shop, "//@id = 8", "4 1 -1|true\n");
    GIVES(shop, "//none", "");
    OK(xwrt_set(context, XWRT_TEXT_ONLY, 1));
    GIVES(shop, "//@id", "1 nan -1|7\n1 nan -1|8\n");
}

static void archives_patches_and_collections_are_read(void) {
    GIVES(file_source("data.xml.xwrt"), "string(//station[1]/@id)", "3 nan -1|WS101\n");
    GIVES(file_source("site.tar.xwrt"), "name(/*)", "3 nan -1|a|a.xml\n3 nan -1|b|b.xml\n");
    GIVES(file_source("site.tar.xwrt"), "/b", "1 nan 0||<b/>|/b|b.xml\n");
    FAILS(query(file_source("next.xml.xwrt"), "//name"), PATCH, "next.xml.xwrt: the archive is a patch");
    OK(xwrt_add_base(context, file_source("data.xml")));
    GIVES(file_source("next.xml.xwrt"), "string(//station[1]/@id)", "3 nan -1|WS999\n");
}

static void a_callback_or_a_limit_ends_a_query(void) {
    printed[0] = '\0';
    OK(xwrt_query(context, text_source(SHOP), "//@id", print, printed));
    CHECK(strcmp(printed, "1 nan 12|7|id='7'|/shop/item/@id\n") == 0);
    OK(xwrt_set(context, XWRT_RESULT_LIMIT, 1));
    GIVES(text_source(SHOP), "//@id", "1 nan 12|7|id='7'|/shop/item/@id\n");
}

static void variables_namespaces_and_entities_are_bound(void) {
    OK(xwrt_bind_variable(context, "id", "8"));
    OK(xwrt_bind_namespace(context, "p", "urn:x"));
    OK(xwrt_add_dtd(context, text_source("<!ENTITY one 'Tea'>")));
    OK(xwrt_add_dtd(context, text_source("<!ENTITY two 'pot'>")));
    GIVES(text_source("<a xmlns='urn:x' id='8'>&one;&two;</a>"), "concat($file, /p:a[@id = $id])", "3 nan -1|textTeapot\n");
}

static void doubts_are_warnings_or_errors(void) {
    OK(query(text_source("<a><b>1"), "//b"));
    CHECK(strstr(xwrt_warnings(context), "text: the document is cut short"));
    OK(query(text_source("<a/>"), "//b"));
    CHECK(*xwrt_warnings(context) == '\0');
    OK(xwrt_set(context, XWRT_STRICT, 1));
    FAILS(query(text_source("<a><b>1"), "//b"), DOCUMENT, "cut short");
}

static void errors_name_their_cause(void) {
    xwrt_source *source = text_source(SHOP);
    FAILS(query(source, "//a["), QUERY, "column 5");
    FAILS(query(source, "//\xff"), ARGUMENT, "not UTF-8");
    FAILS(query(file_source("golden/bad-1-group-checksum.xwrt"), "//*"), CORRUPT, "checksum.xwrt: ");
    FAILS(xwrt_source_file(context, &source, "missing\xff.xml"), IO, "missing");
    CHECK(source == NULL);
}

static int call_back_in(void *user, const xwrt_result *result) {
    (void)result;
    *(xwrt_status *)user = xwrt_reset(context);
    return 0;
}

static void a_context_is_busy_during_its_callback(void) {
    xwrt_status inner = XWRT_OK;
    OK(xwrt_query(context, text_source(SHOP), "/*", call_back_in, &inner));
    CHECK(inner == XWRT_ERROR_STATE);
}

static void null_pointers_are_errors(void) {
    xwrt_source *source;
    CHECK(xwrt_source_file(NULL, &source, "data.xml") == XWRT_ERROR_NULL && source == NULL);
    FAILS(xwrt_source_file(context, NULL, "data.xml"), NULL, "`source`");
    FAILS(xwrt_source_file(context, &source, NULL), NULL, "`path`");
    FAILS(xwrt_source_memory(context, NULL, "a", 1, "name"), NULL, "`source`");
    FAILS(xwrt_source_memory(context, &source, NULL, 1, "name"), NULL, "`data`");
    FAILS(xwrt_source_memory(context, &source, "a", 1, NULL), NULL, "`name`");
    FAILS(xwrt_add_dtd(context, NULL), NULL, "`dtd`");
    FAILS(xwrt_bind_variable(context, NULL, "a"), NULL, "`name`");
    FAILS(xwrt_bind_namespace(context, "a", NULL), NULL, "`uri`");
    FAILS(query(NULL, "/"), NULL, "`source`");
    FAILS(query(text_source(SHOP), NULL), NULL, "`expression`");
    FAILS(xwrt_query(context, text_source(SHOP), "/", NULL, NULL), NULL, "`callback`");
    printed[0] = '\0';
    print(NULL, NULL);
    CHECK(strcmp(printed, "-1 nan -1\n") == 0 && *xwrt_warnings(NULL) == '\0');
    xwrt_source_free(NULL);
}

void test_queries(void) {
    RUN(nodes_and_values_have_their_fields);
    RUN(archives_patches_and_collections_are_read);
    RUN(a_callback_or_a_limit_ends_a_query);
    RUN(variables_namespaces_and_entities_are_bound);
    RUN(doubts_are_warnings_or_errors);
    RUN(errors_name_their_cause);
    RUN(a_context_is_busy_during_its_callback);
    RUN(null_pointers_are_errors);
}
