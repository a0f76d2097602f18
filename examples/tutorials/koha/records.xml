<?xml version="1.0" encoding="UTF-8"?>
<!-- INVENTED: none of these people, books or publishers exists. -->
<collection xmlns="http://www.loc.gov/MARC21/slim">
<record>
<leader>00000nam a2200000 a 4500</leader>
<controlfield tag="001">101</controlfield>
<controlfield tag="005">20240312093000.0</controlfield>
<datafield tag="082" ind1="0" ind2="4"><subfield code="a">598</subfield></datafield>
<datafield tag="100" ind1="1" ind2=" "><subfield code="a">Harrowgale, Edith.</subfield><subfield code="9">1</subfield></datafield>
<datafield tag="245" ind1="1" ind2="0"><subfield code="a">Wading birds of the northern estuaries.</subfield></datafield>
<datafield tag="260" ind1=" " ind2=" "><subfield code="b">Saltings Press,</subfield><subfield code="c">1962.</subfield></datafield>
<datafield tag="700" ind1="1" ind2=" "><subfield code="a">Marchbrook, Ivo.</subfield></datafield>
<datafield tag="942" ind1=" " ind2=" "><subfield code="c">BK</subfield></datafield>
<datafield tag="999" ind1=" " ind2=" "><subfield code="c">101</subfield></datafield>
</record>
<record>
<leader>00000nam a2200000 a 4500</leader>
<controlfield tag="001">102</controlfield>
<controlfield tag="005">20240312093000.0</controlfield>
<datafield tag="082" ind1="0" ind2="4"><subfield code="a">598</subfield></datafield>
<datafield tag="100" ind1="1" ind2=" "><subfield code="a">Harrowgale, Edith.</subfield><subfield code="9">2</subfield></datafield>
<datafield tag="245" ind1="1" ind2="0"><subfield code="a">Winter geese of the salt marshes.</subfield></datafield>
<datafield tag="260" ind1=" " ind2=" "><subfield code="b">Saltings Press,</subfield><subfield code="c">1969.</subfield></datafield>
<datafield tag="700" ind1="1" ind2=" "><subfield code="a">Marchbrook, Ivo.</subfield></datafield>
<datafield tag="942" ind1=" " ind2=" "><subfield code="c">BK</subfield></datafield>
<datafield tag="999" ind1=" " ind2=" "><subfield code="c">102</subfield></datafield>
</record>
<record>
<leader>00000nam a2200000 a 4500</leader>
<controlfield tag="001">103</controlfield>
<controlfield tag="005">20240312093000.0</controlfield>
<datafield tag="082" ind1="0" ind2="4"><subfield code="a">598</subfield></datafield>
<datafield tag="100" ind1="1" ind2=" "><subfield code="a">Harrowgale, Edith.</subfield></datafield>
<datafield tag="245" ind1="1" ind2="0"><subfield code="a">Terns and their colonies.</subfield></datafield>
<datafield tag="260" ind1=" " ind2=" "><subfield code="b">Saltings Press,</subfield><subfield code="c">1977.</subfield></datafield>
<datafield tag="700" ind1="1" ind2=" "><subfield code="a">Marchbrook, Ivo.</subfield></datafield>
<datafield tag="942" ind1=" " ind2=" "><subfield code="c">BK</subfield></datafield>
<datafield tag="999" ind1=" " ind2=" "><subfield code="c">103</subfield></datafield>
</record>
<record>
<leader>00000nam a2200000 a 4500</leader>
<controlfield tag="001">104</controlfield>
<controlfield tag="005">20240312093000.0</controlfield>
<datafield tag="082" ind1="0" ind2="4"><subfield code="a">641</subfield></datafield>
<datafield tag="100" ind1="1" ind2=" "><subfield code="a">Harrowgale, Edith.</subfield><subfield code="9">2</subfield></datafield>
<datafield tag="245" ind1="1" ind2="0"><subfield code="a">Sourdough for small bakeries.</subfield></datafield>
<datafield tag="260" ind1=" " ind2=" "><subfield code="b">Ovenside Books,</subfield><subfield code="c">2009.</subfield></datafield>
<datafield tag="942" ind1=" " ind2=" "><subfield code="c">BK</subfield></datafield>
<datafield tag="999" ind1=" " ind2=" "><subfield code="c">104</subfield></datafield>
</record>
<record>
<leader>00000nam a2200000 a 4500</leader>
<controlfield tag="001">105</controlfield>
<controlfield tag="005">20240312093000.0</controlfield>
<datafield tag="082" ind1="0" ind2="4"><subfield code="a">346</subfield></datafield>
<datafield tag="100" ind1="1" ind2=" "><subfield code="a">Harrowgale, Edith.</subfield><subfield code="9">1</subfield></datafield>
<datafield tag="245" ind1="1" ind2="0"><subfield code="a">A guide to the law of tenancy.</subfield></datafield>
<datafield tag="260" ind1=" " ind2=" "><subfield code="b">Gavel House,</subfield><subfield code="c">1988.</subfield></datafield>
<datafield tag="942" ind1=" " ind2=" "><subfield code="c">BK</subfield></datafield>
<datafield tag="999" ind1=" " ind2=" "><subfield code="c">105</subfield></datafield>
</record>
<record>
<leader>00000nam a2200000 a 4500</leader>
<controlfield tag="001">106</controlfield>
<controlfield tag="005">20240312093000.0</controlfield>
<datafield tag="082" ind1="0" ind2="4"><subfield code="a">386</subfield></datafield>
<datafield tag="100" ind1="1" ind2=" "><subfield code="a">Pellinore-Vance, Tobias.</subfield><subfield code="9">3</subfield></datafield>
<datafield tag="245" ind1="1" ind2="0"><subfield code="a">Canal locks and their keepers.</subfield></datafield>
<datafield tag="260" ind1=" " ind2=" "><subfield code="b">Towpath Editions,</subfield><subfield code="c">1984.</subfield></datafield>
<datafield tag="942" ind1=" " ind2=" "><subfield code="c">BK</subfield></datafield>
<datafield tag="999" ind1=" " ind2=" "><subfield code="c">106</subfield></datafield>
</record>
<record>
<leader>00000nam a2200000 a 4500</leader>
<controlfield tag="001">107</controlfield>
<controlfield tag="005">20240312093000.0</controlfield>
<datafield tag="082" ind1="0" ind2="4"><subfield code="a">920</subfield></datafield>
<datafield tag="100" ind1="1" ind2=" "><subfield code="a">Quillfeather, Nan.</subfield></datafield>
<datafield tag="245" ind1="1" ind2="0"><subfield code="a">A life on the towpath.</subfield></datafield>
<datafield tag="260" ind1=" " ind2=" "><subfield code="b">Towpath Editions,</subfield><subfield code="c">2015.</subfield></datafield>
<datafield tag="600" ind1="1" ind2="0"><subfield code="a">Pellinore-Vance, T.</subfield><subfield code="9">4</subfield></datafield>
<datafield tag="942" ind1=" " ind2=" "><subfield code="c">BK</subfield></datafield>
<datafield tag="999" ind1=" " ind2=" "><subfield code="c">107</subfield></datafield>
</record>
</collection>
