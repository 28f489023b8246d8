/* What the tests share. They run in a folder that `.ci/c` has filled with the command's files. */
#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xwrt.h>

/* A fresh one for each test. */
extern xwrt_context *context;

void check(int holds, const char *what, const char *file, int line);
#define CHECK(condition) check((condition) != 0, #condition, __FILE__, __LINE__)
#define OK(call) CHECK((call) == XWRT_OK)
#define FAILS(call, status, words) CHECK((call) == XWRT_ERROR_##status && strstr(xwrt_message(context), words))

/* Buffers are allocated to the byte, so that AddressSanitizer sees an overrun. They are freed after each test. */
typedef struct {
    char *data;
    size_t size;
} bytes;

bytes allocate(size_t size);
bytes load(const char *path);
bytes records(size_t count);
bytes pack(bytes input);
int same(bytes one, bytes other);

/* These are freed after each test too. */
xwrt_source *file_source(const char *path);
xwrt_source *text_source(const char *text);

void test_packing(void);
void test_queries(void);
void test_tables(void);

void run(const char *name, void (*test)(void));
#define RUN(test) run(#test, test)

#endif
