/* See stdlib.h. Rust's compiler-builtins defines the functions. */
#include <stddef.h>

#define memcpy __builtin_memcpy
#define memmove __builtin_memmove
#define memset __builtin_memset
