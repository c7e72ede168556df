autocmd BufRead,BufNewFile *.dta,*.DTA set filetype=dta
