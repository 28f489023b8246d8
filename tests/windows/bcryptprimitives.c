/* Rust's standard library takes random bytes from this DLL, which Windows 10 has and Wine 8 lacks. It is not shipped. */
#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T size) {
    return RtlGenRandom(bytes, (ULONG)size);
}
