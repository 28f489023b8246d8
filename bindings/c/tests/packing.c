/* Packing and unpacking, in one call and as streams. */
#include "check.h"

typedef xwrt_status (*stream_function)(xwrt_context *, xwrt_out_buffer *, xwrt_in_buffer *, int);

static xwrt_status unpack(bytes archive, bytes *output) {
    return xwrt_decompress(context, output->data, output->size, &output->size, archive.data, archive.size);
}

static void check_unpacks_to(bytes archive, bytes original) {
    bytes output = allocate(original.size);
    OK(unpack(archive, &output));
    CHECK(same(output, original));
}

/* Streams all of `source` in pieces that each have an allocation of their own, and cuts `target` to what came out. */
static xwrt_status stream(stream_function step, bytes source, size_t in_size, bytes *target, size_t out_size) {
    size_t taken = 0, given = 0;
    xwrt_status status = XWRT_OK;
    char *room = malloc(out_size);
    for (int directive = XWRT_CONTINUE; directive != XWRT_END && status == XWRT_OK;) {
        size_t size = source.size - taken < in_size ? source.size - taken : in_size;
        char *piece = size ? memcpy(malloc(size), source.data + taken, size) : NULL;
        xwrt_in_buffer input = {piece, size, 0};
        /* The end comes with the last piece or after it, by the parity of the size. */
        taken += size;
        if (in_size % 2 ? size == 0 : taken == source.size) directive = XWRT_END;
        do {
            xwrt_out_buffer output = {room, out_size, 0};
            status = step(context, &output, &input, directive);
            CHECK(given + output.pos <= target->size && (status != XWRT_MORE || output.pos == out_size));
            memcpy(target->data + given, room, output.pos);
            given += output.pos;
        } while (status == XWRT_MORE);
        CHECK(status != XWRT_OK || input.pos == size);
        free(piece);
    }
    free(room);
    target->size = given;
    return status;
}

static void archives_are_those_of_the_command(void) {
    bytes xml = load("data.xml"), archive = pack(xml);
    uint64_t size;
    CHECK(same(archive, load("data.xml.xwrt")));
    OK(xwrt_decompressed_size(context, &size, archive.data, archive.size));
    CHECK(size == xml.size);
    check_unpacks_to(archive, xml);
    OK(xwrt_set(context, XWRT_LEVEL, 1));
    CHECK(same(pack(xml), load("level1.xwrt")));
}

static void the_bound_holds_noise_and_nothing(void) {
    bytes noise = allocate(50000), nothing = {NULL, 0};
    for (size_t at = 0; at < noise.size; at++) noise.data[at] = (char)(rand() >> 8);
    check_unpacks_to(pack(nothing), nothing);
    OK(xwrt_set(context, XWRT_LEVEL, 1));
    OK(xwrt_set(context, XWRT_BLOCK_SIZE, 1024));
    check_unpacks_to(pack(noise), noise);
}

static void a_buffer_that_is_one_byte_short_is_an_error(void) {
    bytes xml = records(100), archive = pack(xml), output = allocate(archive.size - 1);
    FAILS(xwrt_compress(context, output.data, output.size, &output.size, xml.data, xml.size), BUFFER, "does not fit");
    output = allocate(xml.size - 1);
    FAILS(unpack(archive, &output), BUFFER, "does not fit");
}

static void streams_take_buffers_of_any_size(void) {
    const size_t sizes[][2] = {{1, 1}, {1, 4096}, {2, 3}, {5000, 1}, {1 << 20, 1 << 20}};
    bytes xml = records(500);
    OK(xwrt_set(context, XWRT_LEVEL, 1));
    OK(xwrt_set(context, XWRT_BLOCK_SIZE, 4096));
    bytes wanted = pack(xml);
    for (size_t trial = 0; trial < 2 * sizeof sizes / sizeof *sizes; trial++) {
        const size_t *size = sizes[trial / 2];
        bytes archive = allocate(wanted.size), output = allocate(xml.size);
        OK(xwrt_set(context, XWRT_THREADS, trial % 2 ? 3 : 1));
        OK(stream(xwrt_compress_stream, xml, size[0], &archive, size[1]));
        OK(stream(xwrt_decompress_stream, archive, size[0], &output, size[1]));
        CHECK(same(archive, wanted) && same(output, xml));
    }
}

static void a_stream_takes_no_input_while_output_waits(void) {
    bytes xml = records(20000);
    OK(xwrt_set(context, XWRT_LEVEL, 0));
    OK(xwrt_set(context, XWRT_BLOCK_SIZE, 8192));
    bytes sources[] = {xml, pack(xml)};
    for (int unpacks = 0; unpacks < 2; unpacks++) {
        xwrt_in_buffer input = {sources[unpacks].data, sources[unpacks].size, 0};
        xwrt_out_buffer full = {NULL, 0, 0};
        for (int call = 0; call < 50; call++) {
            CHECK((unpacks ? xwrt_decompress_stream : xwrt_compress_stream)(context, &full, &input, XWRT_END) == XWRT_MORE);
        }
        CHECK(input.pos <= 3 * 8192);
        OK(xwrt_reset(context));
    }
}

static void every_cut_is_reported(void) {
    bytes xml = records(60), room = allocate(xml.size);
    for (uint64_t block_size = 0; block_size <= 1024; block_size += 1024) {
        OK(xwrt_set(context, XWRT_BLOCK_SIZE, block_size));
        for (bytes cut = pack(xml); cut.size-- > 0;) {
            bytes output = room;
            FAILS(unpack(cut, &output), CUT_SHORT, "cut short");
            output = room;
            FAILS(stream(xwrt_decompress_stream, cut, 7 + cut.size % 2, &output, 500), CUT_SHORT, "cut short");
            CHECK(memcmp(output.data, xml.data, output.size) == 0);
            OK(xwrt_reset(context));
        }
    }
}

static void each_kind_of_damage_has_its_status(void) {
    const struct {
        const char *path;
        xwrt_status status;
    } cases[] = {
        {"golden/good-1-frames.xwrt", XWRT_OK},
        {"golden/bad-1-group-checksum.xwrt", XWRT_ERROR_CORRUPT},
        {"golden/bad-1-junk.xwrt", XWRT_ERROR_TRAILING_DATA},
        {"golden/unsupported-coder.xwrt", XWRT_ERROR_UNSUPPORTED},
        {"golden/good-1-compact-copies.xwrt", XWRT_ERROR_MODEL},
        {"golden/good-1-patch-edits.xwrt", XWRT_ERROR_PATCH},
        {"data.xml", XWRT_ERROR_NOT_AN_ARCHIVE},
    };
    for (size_t at = 0; at < sizeof cases / sizeof *cases; at++) {
        bytes archive = load(cases[at].path), whole = allocate(1 << 20), streamed = allocate(1 << 20);
        CHECK(unpack(archive, &whole) == cases[at].status);
        CHECK(stream(xwrt_decompress_stream, archive, 1, &streamed, 100) == cases[at].status && same(whole, streamed));
        CHECK(strcmp(xwrt_status_message(cases[at].status), xwrt_status_message(-1000)) != 0);
        OK(xwrt_reset(context));
    }
}

static void limits_hold(void) {
    bytes xml = records(100), archive = pack(xml), room = allocate(xml.size), output = room;
    OK(xwrt_set(context, XWRT_OUTPUT_LIMIT, xml.size - 1));
    FAILS(unpack(archive, &output), LIMIT, "would pass the limit");
    FAILS(stream(xwrt_decompress_stream, archive, 10, &output, 10), LIMIT, "would pass the limit");
    OK(xwrt_set(context, XWRT_OUTPUT_LIMIT, 0));
    check_unpacks_to(archive, xml);
    OK(xwrt_set(context, XWRT_MEMORY_LIMIT, 1000));
    output = room;
    FAILS(unpack(archive, &output), LIMIT, "of memory");
    FAILS(xwrt_compress(context, room.data, room.size, &output.size, xml.data, xml.size), LIMIT, "of memory");
}

static void a_model_serves_both_ways(void) {
    bytes xml = load("small.xml");
    FAILS(xwrt_add_model(context, file_source("data.xml")), MODEL, "data.xml: not an xwrt model");
    OK(xwrt_add_model(context, file_source("golden/good-1.model")));
    CHECK(same(pack(xml), load("small.xml.xwrt")));
    check_unpacks_to(load("small.xml.xwrt"), xml);
}

static void a_base_serves_both_ways(void) {
    bytes xml = load("next.xml"), patch = load("next.xml.xwrt"), output = allocate(xml.size);
    OK(xwrt_add_base(context, text_source("<other/>")));
    FAILS(unpack(patch, &output), PATCH, "the patch needs data.xml");
    OK(xwrt_add_base(context, file_source("data.xml.xwrt")));
    check_unpacks_to(patch, xml);
    OK(xwrt_add_base(context, file_source("data.xml")));
    CHECK(same(pack(xml), patch));
}

static void a_base_that_was_freed_is_not_read(void) {
    bytes xml = load("data.xml"), output = allocate(xml.size + 100);
    xwrt_source *base;
    OK(xwrt_source_memory(context, &base, xml.data, xml.size, "data.xml"));
    OK(xwrt_add_base(context, base));
    xwrt_source_free(base);
    FAILS(unpack(load("next.xml.xwrt"), &output), PATCH, "has been freed");
}

static void misuse_of_a_stream_is_an_error(void) {
    char byte;
    xwrt_in_buffer input = {"<a/>", 4, 5};
    xwrt_out_buffer output = {&byte, 1, 0};
    FAILS(xwrt_compress_stream(context, &output, &input, XWRT_END), ARGUMENT, "past");
    input.pos = 0;
    FAILS(xwrt_compress_stream(context, &output, &input, 7), ARGUMENT, "directive");
    CHECK(xwrt_compress_stream(context, &output, &input, XWRT_END) == XWRT_MORE && input.pos == 4);
    input.pos = 0;
    FAILS(xwrt_compress_stream(context, &output, &input, XWRT_END), STATE, "no new input");
    FAILS(xwrt_compress_stream(context, &output, &input, XWRT_END), STATE, "has failed");
    OK(xwrt_reset(context));
    OK(xwrt_compress_stream(context, &output, &input, XWRT_CONTINUE));
    FAILS(xwrt_decompress_stream(context, &output, &input, XWRT_END), STATE, "other direction");
}

static void a_bad_setting_changes_nothing(void) {
    FAILS(xwrt_set(context, XWRT_LEVEL, 15), ARGUMENT, "from 0 to 14");
    FAILS(xwrt_set(context, XWRT_LEVEL, (1ULL << 32) + 1), ARGUMENT, "cannot be");
    FAILS(xwrt_set(context, XWRT_BLOCK_SIZE, 5), ARGUMENT, "block size");
    FAILS(xwrt_set(context, XWRT_STRICT, 2), ARGUMENT, "0 or 1");
    FAILS(xwrt_set(context, 999, 0), ARGUMENT, "not known");
    CHECK(same(pack(load("data.xml")), load("data.xml.xwrt")) && *xwrt_message(context) == '\0');
}

static void null_pointers_are_errors(void) {
    char room[64];
    size_t written;
    uint64_t size;
    xwrt_in_buffer input = {"", 0, 0}, null_input = {NULL, 1, 0};
    xwrt_out_buffer output = {room, sizeof room, 0}, null_output = {NULL, 1, 0};
    for (int unpacks = 0; unpacks < 2; unpacks++) {
        xwrt_status (*whole)(xwrt_context *, void *, size_t, size_t *, const void *, size_t);
        stream_function step = unpacks ? xwrt_decompress_stream : xwrt_compress_stream;
        whole = unpacks ? xwrt_decompress : xwrt_compress;
        CHECK(whole(NULL, room, 64, &written, "a", 1) == XWRT_ERROR_NULL);
        FAILS(whole(context, NULL, 64, &written, "a", 1), NULL, "`output`");
        FAILS(whole(context, room, 64, NULL, "a", 1), NULL, "`written`");
        FAILS(whole(context, room, 64, &written, NULL, 1), NULL, "`input`");
        CHECK(step(NULL, &output, &input, XWRT_END) == XWRT_ERROR_NULL);
        FAILS(step(context, NULL, &input, XWRT_END), NULL, "`output`");
        FAILS(step(context, &output, NULL, XWRT_END), NULL, "`input`");
        FAILS(step(context, &null_output, &input, XWRT_END), NULL, "`output->data`");
        FAILS(step(context, &output, &null_input, XWRT_END), NULL, "`input->data`");
    }
    FAILS(xwrt_decompressed_size(context, NULL, "a", 1), NULL, "`size`");
    FAILS(xwrt_decompressed_size(context, &size, NULL, 1), NULL, "`input`");
    FAILS(xwrt_add_model(context, NULL), NULL, "`model`");
    FAILS(xwrt_add_base(context, NULL), NULL, "`base`");
    CHECK(xwrt_set(NULL, XWRT_LEVEL, 1) == XWRT_ERROR_NULL && xwrt_reset(NULL) == XWRT_ERROR_NULL);
    CHECK(strstr(xwrt_message(NULL), "null pointer"));
    xwrt_context_free(NULL);
}

void test_packing(void) {
    RUN(archives_are_those_of_the_command);
    RUN(the_bound_holds_noise_and_nothing);
    RUN(a_buffer_that_is_one_byte_short_is_an_error);
    RUN(streams_take_buffers_of_any_size);
    RUN(a_stream_takes_no_input_while_output_waits);
    RUN(every_cut_is_reported);
    RUN(each_kind_of_damage_has_its_status);
    RUN(limits_hold);
    RUN(a_model_serves_both_ways);
    RUN(a_base_serves_both_ways);
    RUN(a_base_that_was_freed_is_not_read);
    RUN(misuse_of_a_stream_is_an_error);
    RUN(a_bad_setting_changes_nothing);
    RUN(null_pointers_are_errors);
}
