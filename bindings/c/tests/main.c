/* Runs the tests, and owns what they allocate. */
#include "check.h"

enum { MOST = 256 };

xwrt_context *context;
static void *buffers[MOST];
static xwrt_source *sources[MOST];
static size_t buffer_count, source_count, passed;
static const char *current;

void check(int holds, const char *what, const char *file, int line) {
    if (holds) return;
    fprintf(stderr, "%s:%d: %s failed: %s\n  last message: %s\n", file, line, current, what, xwrt_message(context));
    _Exit(1);
}

bytes allocate(size_t size) {
    bytes made = {malloc(size), size};
    CHECK(buffer_count < MOST && (made.data || size == 0));
    buffers[buffer_count++] = made.data;
    return made;
}

bytes load(const char *path) {
    FILE *file = fopen(path, "rb");
    CHECK(file && fseek(file, 0, SEEK_END) == 0);
    bytes all = allocate((size_t)ftell(file));
    rewind(file);
    CHECK(fread(all.data, 1, all.size, file) == all.size && fclose(file) == 0);
    return all;
}

bytes records(size_t count) {
    bytes xml = allocate(64 * count + 16);
    xml.size = (size_t)sprintf(xml.data, "<r>");
    for (size_t id = 0; id < count; id++) {
        xml.size += (size_t)sprintf(xml.data + xml.size, "<row id='%zu'><v>x%zx</v></row>\n", id, id * id % 9973);
    }
    xml.size += (size_t)sprintf(xml.data + xml.size, "</r>");
    return xml;
}

bytes pack(bytes input) {
    bytes archive = allocate(xwrt_compress_bound(input.size));
    OK(xwrt_compress(context, archive.data, archive.size, &archive.size, input.data, input.size));
    return archive;
}

int same(bytes one, bytes other) {
    return one.size == other.size && (one.size == 0 || memcmp(one.data, other.data, one.size) == 0);
}

xwrt_source *file_source(const char *path) {
    CHECK(source_count < MOST);
    OK(xwrt_source_file(context, &sources[source_count], path));
    return sources[source_count++];
}

xwrt_source *text_source(const char *text) {
    CHECK(source_count < MOST);
    OK(xwrt_source_memory(context, &sources[source_count], text, strlen(text), "text"));
    return sources[source_count++];
}

void run(const char *name, void (*test)(void)) {
    current = name;
    context = xwrt_context_new();
    test();
    xwrt_context_free(context);
    while (source_count > 0) xwrt_source_free(sources[--source_count]);
    while (buffer_count > 0) free(buffers[--buffer_count]);
    passed++;
}

int main(void) {
    test_packing();
    test_queries();
    test_tables();
    printf("libxwrt %s: %zu tests passed\n", xwrt_version(), passed);
    return 0;
}
