/* What libsais needs of a C library, which this target lacks. The zstd-sys crate defines the functions. */
#include <stddef.h>

void *rust_zstd_wasm_shim_malloc(size_t size);
void rust_zstd_wasm_shim_free(void *pointer);

#define malloc rust_zstd_wasm_shim_malloc
#define free rust_zstd_wasm_shim_free
