/* libxwrt: a lossless XML compressor, with queries on the archive. C99 and C++11 or later. MIT licence.
 *
 * Rules for all functions:
 * - A negative status is an error, and xwrt_message() then says what went wrong.
 * - A null pointer is XWRT_ERROR_NULL, except for a buffer of size 0, a callback's `user`, and a handle to free.
 * - Strings end with a zero byte and are UTF-8. On Unix, a path may be any bytes.
 * - A context serves one call at a time. Any number of threads and contexts may share a source.
 * - Input and output must not overlap.
 *
 * Later releases only add to this file. Treat an unknown negative status as an error, and read an unknown kind of result
 * through XWRT_TEXT.
 */
#ifndef XWRT_H
#define XWRT_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The library's release, such as "1.2.0". */
const char *xwrt_version(void);

/* ---- Statuses ---- */

typedef int xwrt_status;
enum {
    XWRT_OK = 0,
    XWRT_MORE = 1,                  /* A stream has more output than there was room for. */
    XWRT_ERROR_NULL = -1,           /* An argument is a null pointer. */
    XWRT_ERROR_ARGUMENT = -2,       /* An argument is out of range, or is not UTF-8. */
    XWRT_ERROR_STATE = -3,          /* The context or its stream cannot take this call now. */
    XWRT_ERROR_BUFFER = -4,         /* The output does not fit in the buffer. */
    XWRT_ERROR_IO = -5,             /* A source cannot be read. */
    XWRT_ERROR_MEMORY = -6,         /* The system refused memory for a block. */
    XWRT_ERROR_LIMIT = -7,          /* The work would pass XWRT_MEMORY_LIMIT or XWRT_OUTPUT_LIMIT. */
    XWRT_ERROR_NOT_AN_ARCHIVE = -8, /* The input is no xwrt archive. */
    XWRT_ERROR_CUT_SHORT = -9,      /* The archive is cut short. */
    XWRT_ERROR_CORRUPT = -10,       /* The archive, or a gzip, tar or other such file, is damaged. */
    XWRT_ERROR_TRAILING_DATA = -11, /* Junk follows the archive. All of the output has been given, and is good. */
    XWRT_ERROR_UNSUPPORTED = -12,   /* The archive needs a newer release. */
    XWRT_ERROR_MODEL = -13,         /* A model is missing or damaged. */
    XWRT_ERROR_PATCH = -14,         /* The base of a patch is missing, wrong or unreadable. */
    XWRT_ERROR_QUERY = -15,         /* An XPath expression is malformed, or of the wrong type. */
    XWRT_ERROR_DOCUMENT = -16,      /* A document or a DTD cannot be read as XML. */
    XWRT_ERROR_TABLE = -17,         /* The rows make no table: a value does not fit its type, for one. */
    XWRT_ERROR_INTERNAL = -18       /* A bug in xwrt. */
};

/* A few fixed words for any status. Never null. */
const char *xwrt_status_message(xwrt_status status);

/* ---- Contexts: the settings, a stream under way, and the last message ---- */

typedef struct xwrt_context xwrt_context;

/* A context with the default settings. They are cheap to make. */
xwrt_context *xwrt_context_new(void);
void xwrt_context_free(xwrt_context *context);

/* Why the last call on the context failed, or "" if it did not. Never null. It lasts until the next call that
 * returns a status. It may quote the input, so escape it for display. */
const char *xwrt_message(xwrt_context *context);

/* Parameters. A setting holds for all later work, but not for a stream or a table that has begun. */
enum {
    XWRT_LEVEL = 1,        /* 0 to 14; 6 by default. */
    XWRT_THREADS = 2,      /* The most threads: 1 by default, 0 for one per core. The archive does not depend on it. */
    XWRT_BLOCK_SIZE = 3,   /* Input bytes in a block, 1 KiB to 1 GiB; 0, the default, leaves it to the level. */
    XWRT_MEMORY_LIMIT = 4, /* Bytes of memory; 0, the default, for no limit. */
    XWRT_OUTPUT_LIMIT = 5, /* Bytes to unpack; 0, the default, for no limit. Set both limits for untrusted archives. */
    XWRT_RESULT_LIMIT = 6, /* Matches of a query, or rows of a table; 0, the default, for all. */
    XWRT_STRICT = 7,       /* 1 makes a warning about a document an error. */
    XWRT_TEXT_ONLY = 8,    /* 1 has a query find only the XWRT_TEXT of its matches, for which it decodes far less. */
    XWRT_ALL_TEXT = 9,     /* 1 makes every value of a table text. */
    XWRT_NESTED = 10       /* 1 makes a row's child with attributes or children a column of structs. */
};
xwrt_status xwrt_set(xwrt_context *context, int parameter, uint64_t value);

/* ---- Packing and unpacking in one call ---- */

/* A capacity that is enough for xwrt_compress(), whatever the bytes and the settings. */
size_t xwrt_compress_bound(size_t input_size);

/* Packs any bytes, and stores the archive's size in *written. Input that would outgrow the buffer is stored as it is. */
xwrt_status xwrt_compress(xwrt_context *context, void *output, size_t capacity, size_t *written, const void *input,
                          size_t input_size);

/* The size that a whole archive's headers declare for its original. A few bytes can declare gigabytes. */
xwrt_status xwrt_decompressed_size(xwrt_context *context, uint64_t *size, const void *input, size_t input_size);

/* Unpacks one archive, or several that are joined. *written counts the output, also after an error. */
xwrt_status xwrt_decompress(xwrt_context *context, void *output, size_t capacity, size_t *written, const void *input,
                            size_t input_size);

/* ---- Streams, in memory that depends on the block size and the threads alone ---- */

/* A call works from `pos` up to `size`, and moves `pos` on. It keeps no pointer. Any size will do. */
typedef struct xwrt_in_buffer {
    const void *data;
    size_t size;
    size_t pos;
} xwrt_in_buffer;

typedef struct xwrt_out_buffer {
    void *data;
    size_t size;
    size_t pos;
} xwrt_out_buffer;

/* Directives. */
enum {
    XWRT_CONTINUE = 0, /* More input may follow. */
    XWRT_END = 1       /* This is the last of the input. */
};

/* Both work alike:
 * - XWRT_MORE: the output is full. Make room, and call again with what is left of the input.
 * - XWRT_OK after XWRT_CONTINUE: all of the input has been taken. Output comes a block at a time, so it may lag.
 * - XWRT_OK after XWRT_END: the output is complete, and the next call starts a new stream.
 * - After an error in the data or the limits, the stream takes no more calls until xwrt_reset().
 * Only XWRT_END can show that an archive is whole, or else XWRT_ERROR_CUT_SHORT. */
xwrt_status xwrt_compress_stream(xwrt_context *context, xwrt_out_buffer *output, xwrt_in_buffer *input, int directive);
xwrt_status xwrt_decompress_stream(xwrt_context *context, xwrt_out_buffer *output, xwrt_in_buffer *input,
                                   int directive);

/* Abandons the stream, if there is one. The settings stay. */
xwrt_status xwrt_reset(xwrt_context *context);

/* ---- Sources: what queries and tables read, and models, bases and DTDs ---- */

typedef struct xwrt_source xwrt_source;

/* Both store a new handle in *source, or null after an error. A file is read only where it is needed. */
xwrt_status xwrt_source_file(xwrt_context *context, xwrt_source **source, const char *path);

/* The bytes are not copied, and must stay as they are until xwrt_source_free(). A table or a base that reads them
 * after that gets an error. `name` stands for a path: in messages, in $file, and in a patch that names its base. */
xwrt_status xwrt_source_memory(xwrt_context *context, xwrt_source **source, const void *data, size_t size,
                               const char *name);
void xwrt_source_free(xwrt_source *source);

/* Adds a model that `xwrt --train` wrote. Packing uses the last one; reading uses the one that the archive names.
 * Its tables are built once for each source. */
xwrt_status xwrt_add_model(xwrt_context *context, const xwrt_source *model);

/* Adds an earlier version of the document, plain or packed. Packing makes a patch on the last one; reading uses the
 * one that the patch names. A base that is a patch itself must come after its own. */
xwrt_status xwrt_add_base(xwrt_context *context, const xwrt_source *base);

/* Adds declarations, which queries and tables use in place of the external DTD that a document names. */
xwrt_status xwrt_add_dtd(xwrt_context *context, const xwrt_source *dtd);

/* ---- Queries ---- */

/* Gives $name a value, or a prefix its namespace, in all later expressions. */
xwrt_status xwrt_bind_variable(xwrt_context *context, const char *name, const char *value);
xwrt_status xwrt_bind_namespace(xwrt_context *context, const char *prefix, const char *uri);

/* A match or a value. It and its strings last only as long as the callback runs. */
typedef struct xwrt_result xwrt_result;

/* Returns 0 to go on; anything else ends the query with XWRT_OK. It runs on the caller's thread. It must not throw,
 * jump out, or free the query's context or source; other calls on that context are XWRT_ERROR_STATE. */
typedef int (*xwrt_callback)(void *user, const xwrt_result *result);

/* Evaluates XPath 1.0 on an archive, on plain XML, or on gzip, bzip2, xz or Zstandard data. The callback gets each
 * match in document order, or else the one value. A tar or zip file gives those of each of its documents. */
xwrt_status xwrt_query(xwrt_context *context, const xwrt_source *source, const char *expression, xwrt_callback callback,
                       void *user);

/* Kinds of result. */
enum { XWRT_NODE = 1, XWRT_NUMBER = 2, XWRT_STRING = 3, XWRT_BOOLEAN = 4 };
int xwrt_result_kind(const xwrt_result *result);

/* Fields. */
enum {
    XWRT_TEXT = 0,  /* Of any result: its string value. */
    XWRT_XML = 1,   /* Of a node: its markup, as written but in UTF-8. */
    XWRT_PATH = 2,  /* Of a node: the names from the root down, as in /shop/item/@id. */
    XWRT_MEMBER = 3 /* In a tar or zip file: the name of its document. */
};

/* A field, or null if the result lacks it; and its size, or 0. Only ill-formed XML puts zero bytes inside one. */
const char *xwrt_result_string(const xwrt_result *result, int field);
size_t xwrt_result_size(const xwrt_result *result, int field);

/* A number; 0 or 1 for a boolean; NaN for anything else. */
double xwrt_result_number(const xwrt_result *result);

/* Where a node starts in the bytes of its document, or -1. */
int64_t xwrt_result_offset(const xwrt_result *result);

/* What was amiss in the last query or table, a line each, or "": a document that is cut short, for one. They are
 * there once it has been read to its end. Never null. It lasts until the next call of this function. */
const char *xwrt_warnings(xwrt_context *context);

/* ---- Tables ---- */

/* The structures of Apache Arrow's C data and C stream interfaces. The guards are the specification's, so any other
 * header that has them can come before or after this one. */
#ifndef ARROW_C_DATA_INTERFACE
#define ARROW_C_DATA_INTERFACE

#define ARROW_FLAG_DICTIONARY_ORDERED 1
#define ARROW_FLAG_NULLABLE 2
#define ARROW_FLAG_MAP_KEYS_SORTED 4

struct ArrowSchema {
    const char *format;
    const char *name;
    const char *metadata;
    int64_t flags;
    int64_t n_children;
    struct ArrowSchema **children;
    struct ArrowSchema *dictionary;
    void (*release)(struct ArrowSchema *);
    void *private_data;
};

struct ArrowArray {
    int64_t length;
    int64_t null_count;
    int64_t offset;
    int64_t n_buffers;
    int64_t n_children;
    const void **buffers;
    struct ArrowArray **children;
    struct ArrowArray *dictionary;
    void (*release)(struct ArrowArray *);
    void *private_data;
};

#endif

#ifndef ARROW_C_STREAM_INTERFACE
#define ARROW_C_STREAM_INTERFACE

struct ArrowArrayStream {
    int (*get_schema)(struct ArrowArrayStream *, struct ArrowSchema *out);
    int (*get_next)(struct ArrowArrayStream *, struct ArrowArray *out);
    const char *(*get_last_error)(struct ArrowArrayStream *);
    void (*release)(struct ArrowArrayStream *);
    void *private_data;
};

#endif

/* Adds a column to later tables: an expression with the row as its context node. Without any, a table has a column
 * for each attribute and each value in its rows. xwrt_table() reports a fault in the expression. */
xwrt_status xwrt_add_column(xwrt_context *context, const char *name, const char *expression);

/* Gives a column a type in place of the inferred one, in the words of `xwrt --type`: "integer", "date:%d/%m/%Y". */
xwrt_status xwrt_set_column_type(xwrt_context *context, const char *name, const char *type);

/* A table with a row for each node that `rows` finds. The source is read once for the types, and a large one again
 * as the batches are taken, by one more thread. Call stream->release when done; after an error it is null.
 * The stream may outlive the context. Its own functions follow Arrow's rules, and take no null pointers. */
xwrt_status xwrt_table(xwrt_context *context, const xwrt_source *source, const char *rows,
                       struct ArrowArrayStream *stream);

#ifdef __cplusplus
}
#endif

#endif
