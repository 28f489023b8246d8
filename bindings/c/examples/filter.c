/* Packs standard input to standard output, or unpacks it with -d, in bounded memory.
 *
 *     cc filter.c $(pkg-config --cflags --libs xwrt) -o filter
 *     ./filter < data.xml | ./filter -d
 */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <xwrt.h>

/* Returns null, or what went wrong. */
static const char *filter(xwrt_context *context, int unpacks) {
    static char source[1 << 16], target[1 << 16];
    int directive = XWRT_CONTINUE;
    while (directive != XWRT_END) {
        xwrt_in_buffer input = {source, fread(source, 1, sizeof source, stdin), 0};
        if (ferror(stdin)) return strerror(errno);
        if (feof(stdin)) directive = XWRT_END;

        xwrt_status status;
        do {
            xwrt_out_buffer output = {target, sizeof target, 0};
            status = unpacks ? xwrt_decompress_stream(context, &output, &input, directive)
                             : xwrt_compress_stream(context, &output, &input, directive);
            /* What comes before an error is worth having. */
            if (fwrite(target, 1, output.pos, stdout) != output.pos) return strerror(errno);
        } while (status == XWRT_MORE);
        if (status < 0) return xwrt_message(context);
    }
    return fflush(stdout) == 0 ? NULL : strerror(errno);
}

int main(int argc, char **argv) {
    int unpacks = argc == 2 && strcmp(argv[1], "-d") == 0;
    if (argc > 1 + unpacks) {
        fputs("usage: filter [-d] < input > output\n", stderr);
        return 2;
    }
    xwrt_context *context = xwrt_context_new();
    const char *failure = filter(context, unpacks);
    if (failure) fprintf(stderr, "filter: %s\n", failure);
    xwrt_context_free(context);
    return failure != NULL;
}
