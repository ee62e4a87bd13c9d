# The site's own choices for `pacworks acf2 convert site.acf --site site.yaml --out racf.deck`.
top: STAFF
groups: ['DEPT#{DEPT}', 'JOB#{JOB#}']
rename: { ALLDATA: DATAADM }
